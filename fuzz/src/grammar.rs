//! Writes programs from a grammar, with one byte of the input for each choice.
//!
//! A rule is a line `name:`, and below it its forms, one to an indented line. In a form, `{name}`
//! stands for a rule and `{a|b}` for one of its choices. The first form of each rule must lead
//! to an end, because it is taken when the input has run out.

use std::collections::HashMap;

const MAX_DEPTH: usize = 14;

pub struct Grammar(HashMap<&'static str, Vec<&'static str>>);

impl Grammar {
    pub fn new(text: &'static str) -> Self {
        let (mut rules, mut name) = (HashMap::<_, Vec<_>>::new(), "");
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            match line.strip_prefix("  ") {
                Some(form) => rules.entry(name).or_default().push(form),
                None => name = line.strip_suffix(':').expect("the name of a rule"),
            }
        }
        Self(rules)
    }

    /// Fills in the holes of `form`.
    pub fn write(&self, form: &str, choices: &[u8]) -> String {
        let mut text = String::new();
        self.fill(form, 0, &mut choices.iter().copied(), &mut text);
        text
    }

    fn fill(
        &self,
        mut form: &str,
        depth: usize,
        choices: &mut impl Iterator<Item = u8>,
        text: &mut String,
    ) {
        while let Some((before, rest)) = form.split_once('{') {
            let (hole, after) = rest.split_once('}').expect("the end of a hole");
            let listed = Vec::from_iter(hole.split('|'));
            let forms = if listed.len() > 1 { &listed } else { &self.0[hole] };
            let choice = if depth < MAX_DEPTH { choices.next().unwrap_or(0) } else { 0 };
            text.push_str(before);
            self.fill(forms[usize::from(choice) % forms.len()], depth + 1, choices, text);
            form = after;
        }
        text.push_str(form);
    }
}
