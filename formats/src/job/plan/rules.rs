//! Rules of precedence among the items of a file.

/// Two items, by their places in the file. The first comes before the second.
pub(super) type Rule = [u32; 2];

/// The rules, sorted so that those of one item can be looked up.
pub(super) struct RulesOf(Vec<Rule>);

impl RulesOf {
    pub fn new(rules: impl Iterator<Item = Rule>) -> Self {
        let mut rules: Vec<Rule> = rules.collect();
        rules.sort_unstable();
        Self(rules)
    }

    /// The second item of each rule whose first is this one.
    pub fn of(&self, item: u32) -> impl Iterator<Item = u32> {
        let from = self.0.partition_point(|rule| rule[0] < item);
        self.0[from..].iter().take_while(move |rule| rule[0] == item).map(|rule| rule[1])
    }
}
