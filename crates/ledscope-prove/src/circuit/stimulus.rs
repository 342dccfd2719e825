//! The inputs of one run.

/// An input word takes a new value, and keeps it until its next change.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Change {
    pub step: usize,
    /// The number of the word's lowest input.
    pub first_input: usize,
    pub value: Vec<bool>,
}

/// All inputs start low.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Stimulus {
    pub steps: usize,
    /// In order of their steps.
    pub changes: Vec<Change>,
}

impl Stimulus {
    /// Ends the run after `steps` steps.
    pub fn truncate(&mut self, steps: usize) {
        self.steps = steps;
        self.changes.retain(|change| change.step < steps);
    }
}

/// Makes a stimulus from the value of every input in every step.
pub struct Recorder {
    words: Vec<std::ops::Range<usize>>,
    inputs: Vec<bool>,
    pub stimulus: Stimulus,
}

impl Recorder {
    /// Only the inputs of `words` are recorded.
    pub fn new(words: Vec<std::ops::Range<usize>>) -> Self {
        let count = words.iter().map(|word| word.end).max().unwrap_or(0);
        Self {
            words,
            inputs: vec![false; count],
            stimulus: Stimulus::default(),
        }
    }

    pub fn add_step(&mut self, is_high: impl Fn(usize) -> bool) {
        for word in &self.words {
            if word
                .clone()
                .all(|input| self.inputs[input] == is_high(input))
            {
                continue;
            }
            let value: Vec<bool> = word.clone().map(&is_high).collect();
            self.inputs[word.clone()].copy_from_slice(&value);
            self.stimulus.changes.push(Change {
                step: self.stimulus.steps,
                first_input: word.start,
                value,
            });
        }
        self.stimulus.steps += 1;
    }
}
