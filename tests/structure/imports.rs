//! Which top modules of a crate import which, read from the tokens of its source.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// For each module, those that it imports, each with the first place where it does.
pub type Imports = BTreeMap<String, BTreeMap<String, String>>;

/// The imports of the crate that starts at `root`. The items that this file defines count as one more
/// module, under the file's name; those that it only re-exports belong to their own modules.
pub fn imports(root: &Path) -> Imports {
    let mut source = Source::default();
    source.read(root, root.parent().unwrap(), &[]);
    let own = root.file_name().unwrap().to_str().unwrap();
    let mut imports = Imports::new();
    for Mention { from, name, place } in &source.mentions {
        assert!(name != "*", "{place}: name what is imported");
        let origin = source.aliases.get(name).unwrap_or(name);
        let to = if source.modules.contains(origin) {
            origin
        } else if source.aliases.contains_key(name) {
            continue; // Another crate's.
        } else {
            own
        };
        let from = from.as_deref().unwrap_or(own);
        if from != to {
            let imported = imports.entry(from.into()).or_default();
            imported.entry(to.into()).or_insert(place.clone());
        }
    }
    imports
}

/// The largest sets of modules in which each imports all others, directly or not.
pub fn loops(imports: &Imports) -> BTreeSet<Vec<&str>> {
    let members = |module: &str| {
        let mut reached = reached(imports, module);
        reached.retain(|other| self::reached(imports, other).contains(module));
        Vec::from_iter(reached)
    };
    let sets = imports.keys().map(|module| members(module));
    sets.filter(|set| !set.is_empty()).collect()
}

/// All that `start` imports, directly or not.
pub fn reached<'a>(imports: &'a Imports, start: &str) -> BTreeSet<&'a str> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(module) = pending.pop() {
        for next in imports.get(module).into_iter().flat_map(BTreeMap::keys) {
            if reached.insert(next.as_str()) {
                pending.push(next);
            }
        }
    }
    reached
}

/// A use of a name of the crate's root.
struct Mention {
    /// The top module that it stands in, or none in the root itself.
    from: Option<String>,
    name: String,
    place: String,
}

#[derive(Default)]
struct Source {
    modules: BTreeSet<String>,
    /// The names that the root imports, each with the first segment of its path.
    aliases: BTreeMap<String, String>,
    mentions: Vec<Mention>,
}

/// Where some tokens stand.
#[derive(Clone, Copy)]
struct Scope<'a> {
    file: &'a Path,
    /// The folder of the module's children.
    folder: &'a Path,
    module: &'a [String],
}

impl Source {
    fn read(&mut self, file: &Path, folder: &Path, module: &[String]) {
        let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        let scope = Scope {
            file,
            folder,
            module,
        };
        self.scan(text.parse().unwrap(), scope);
    }

    fn scan(&mut self, tokens: TokenStream, scope: Scope) {
        let tokens = Vec::from_iter(tokens);
        let mut rest = &tokens[..];
        while !rest.is_empty() {
            rest = match rest {
                [hash, TokenTree::Group(attribute), item @ ..]
                    if is(hash, "#") && attribute.to_string().replace(' ', "") == "[cfg(test)]" =>
                {
                    let end = item.iter().position(ends_item);
                    end.map_or(&[], |end| &item[end + 1..])
                }
                // The `crate` of `pub(crate)` is no import.
                [word, TokenTree::Group(_), rest @ ..] if is(word, "pub") => rest,
                [word, name, body, rest @ ..] if is(word, "mod") => {
                    self.enter(name.to_string(), body, scope);
                    rest
                }
                [word, tree @ ..] if is(word, "use") && scope.module.is_empty() => {
                    let (paths, rest) = paths(tree);
                    paths.into_iter().for_each(|path| self.alias(path, scope));
                    rest
                }
                [TokenTree::Group(group), rest @ ..] => {
                    self.scan(group.stream(), scope);
                    rest
                }
                [first @ TokenTree::Ident(_), ..] => {
                    let (paths, rest) = paths(rest);
                    for path in paths {
                        self.mention(&path.segments, first.span().start().line, scope);
                    }
                    rest
                }
                _ => &rest[1..],
            };
        }
    }

    fn enter(&mut self, name: String, body: &TokenTree, scope: Scope) {
        let folder = &scope.folder.join(&name);
        let module = &[scope.module, &[name]].concat();
        self.modules.insert(module[0].clone());
        if let TokenTree::Group(body) = body {
            let inner = Scope {
                folder,
                module,
                ..scope
            };
            return self.scan(body.stream(), inner);
        }
        let files = [folder.with_extension("rs"), folder.join("mod.rs")];
        let file = files.iter().find(|file| file.exists()).unwrap_or(&files[0]);
        self.read(file, folder, module);
    }

    fn alias(&mut self, path: NamedPath, scope: Scope) {
        assert!(path.name != "*", "{:?}: name what is imported", scope.file);
        let mut segments = path.segments.into_iter();
        let origin = segments.find(|segment| segment != "crate" && segment != "self");
        self.aliases.insert(path.name, origin.unwrap());
    }

    fn mention(&mut self, path: &[String], line: usize, scope: Scope) {
        let count = |word: &str| path.iter().filter(|segment| *segment == word).count();
        let leads_to_root = path[0] == "crate" || count("super") == scope.module.len();
        let keywords = ["crate", "self", "super"];
        let name = path.iter().find(|name| !keywords.contains(&name.as_str()));
        // In the root, a lone word that is also a module's name is a variable.
        let name = name.filter(|name| path.len() > 1 || !self.modules.contains(*name));
        if let Some(name) = name.filter(|_| leads_to_root) {
            self.mentions.push(Mention {
                from: scope.module.first().cloned(),
                name: name.clone(),
                place: format!("{}:{line}", scope.file.display()),
            });
        }
    }
}

/// A path, and the name under which a `use` would import it.
struct NamedPath {
    segments: Vec<String>,
    name: String,
}

/// The paths at the start of `tokens`, several if they are grouped, and the tokens after them.
fn paths(tokens: &[TokenTree]) -> (Vec<NamedPath>, &[TokenTree]) {
    match tokens {
        [first, one, two, rest @ ..] if is(one, ":") && is(two, ":") => {
            let (mut paths, rest) = paths(rest);
            for path in &mut paths {
                path.segments.insert(0, first.to_string());
                if path.name == "self" {
                    path.name = first.to_string();
                }
            }
            (paths, rest)
        }
        [TokenTree::Group(group), rest @ ..] => {
            let inner = Vec::from_iter(group.stream());
            let members = inner.split(|token| is(token, ","));
            (members.flat_map(|member| paths(member).0).collect(), rest)
        }
        [last, rest @ ..] => {
            let name = match rest {
                [word, name, ..] if is(word, "as") => name.to_string(),
                _ => last.to_string(),
            };
            let segments = vec![last.to_string()];
            (vec![NamedPath { segments, name }], rest)
        }
        [] => (Vec::new(), tokens),
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

/// Whether a token is the last of an item or of a field.
fn ends_item(token: &TokenTree) -> bool {
    let is_block =
        matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
    is_block || is(token, ";") || is(token, ",")
}
