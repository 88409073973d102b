//! What the user should know before trusting a run.

use serde::{Deserialize, Serialize};

/// What a warning is about, and so which step of a run makes it anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Topic {
    /// Points failed, or had something to say.
    Points,
    /// What `[uncertainty]` or `[optimise]` made of the points.
    Driver,
    /// The accuracy check found a difference.
    Accuracy,
    /// Findings and figures use a part of a large table.
    Thinned,
    /// A figure falls short of what was asked for.
    Figure,
    /// The study's own figures gave way to the default ones.
    DefaultFigures,
    /// The study and its files, as they were checked.
    #[serde(other)]
    Study,
}

/// Warnings in the order in which they came, each once.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Warnings {
    #[serde(rename = "warnings")]
    texts: Vec<String>,
    #[serde(rename = "warning_topics")]
    topics: Vec<Topic>,
}

impl Warnings {
    /// Adds some of one topic.
    pub fn add(&mut self, topic: Topic, texts: impl IntoIterator<Item = String>) {
        for text in texts {
            if !self.texts.contains(&text) {
                self.texts.push(text);
                self.topics.push(topic);
            }
        }
    }

    /// Their sentences.
    pub fn texts(&self) -> &[String] {
        &self.texts
    }

    /// Each with its topic.
    pub fn iter(&self) -> impl Iterator<Item = (Topic, &String)> {
        self.topics.iter().copied().zip(&self.texts)
    }

    /// Keeps those of some topics.
    pub fn retain(&mut self, keep: impl Fn(Topic) -> bool) {
        let mut topics = self.topics.iter();
        (self.texts).retain(|_| topics.next().is_some_and(|&topic| keep(topic)));
        self.topics.retain(|&topic| keep(topic));
    }

    /// Gives topics to warnings that were stored without them.
    pub fn complete(&mut self, topic_of: impl Fn(&String) -> Topic) {
        if self.topics.len() != self.texts.len() {
            self.topics = self.texts.iter().map(topic_of).collect();
        }
    }
}
