//! Embeds every file of `studies/`, so that bundled studies run from any folder.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=studies");
    let mut files = Vec::new();
    for topic in fs::read_dir("studies")? {
        let topic = topic?;
        if !topic.file_type()?.is_dir() {
            continue;
        }
        for file in fs::read_dir(topic.path())? {
            files.push(
                [topic.file_name(), file?.file_name()].map(|name| name.display().to_string()),
            );
        }
    }
    files.sort();
    let (mut bundle, mut topics) = (String::new(), String::new());
    for [topic, name] in &files {
        if files.iter().filter(|file| file[1] == *name).count() > 1 {
            return Err(format!("two bundled files are called {name}").into());
        }
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/studies/{topic}/{name}\")");
        bundle += &format!("({name:?}, include_bytes!({path})),");
        topics += &format!("{topic:?},");
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("bundle.rs"), format!("&[{bundle}]"))?;
    Ok(fs::write(out.join("topics.rs"), format!("&[{topics}]"))?)
}
