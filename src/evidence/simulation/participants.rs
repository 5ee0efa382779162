//! What a registry reports of a trial's participants: a table of baselines, and an arm's flow.

use super::chance::Chance;
use super::events::as_count;
use super::fhir::{self, COUNT, MEAN, Statistic};
use super::style::Style;
use super::table::Arm;

struct Group {
    women: Arm,
    mean_age: f64,
}

pub fn report(chance: &mut Chance, style: &Style) -> String {
    let names = chance.pick(&[&["Drug", "Placebo"][..], &["Low", "High", "Placebo"]]);
    let groups: Vec<Group> = names.iter().map(|_| Group::draw(chance)).collect();
    let mut contained: Vec<String> =
        names.iter().zip(&groups).map(|(name, group)| group.write(name, style)).collect();
    contained.push(Group::total(&groups).write("Total", style));
    let mut sections = vec![fhir::section("Baseline", &[names, &["Total"]].concat())];

    let started = groups[0].women.size;
    let left = chance.affected(started, 0.2);
    let harmed = chance.affected(left, 0.4);
    let number = chance.between(0.0, 99_999_999.0) as u32;
    let registration = format!(
        r#","identifier":[{{"system":"https://clinicaltrials.gov","value":"NCT{number:08}"}}]"#
    );
    for (id, title, counts) in [
        ("started", "STARTED", &[started][..]),
        ("completed", "COMPLETED", &[started - left]),
        ("left", "NOT COMPLETED", &[left]),
        ("reasons", "Reasons for withdraw", &[harmed, left - harmed]),
    ] {
        let counts =
            counts.iter().map(|it| Statistic::new(style, COUNT, &it.to_string())).collect();
        contained.push(fhir::evidence_with(id, r#""description":"Drug""#, counts, &registration));
        sections.push(fhir::section(title, &[id]));
    }
    fhir::composition(&sections, &contained)
}

impl Group {
    fn draw(chance: &mut Chance) -> Self {
        let size = chance.size(5.0, 1000.0);
        let women = Arm { affected: chance.affected(size, 0.5), size };
        Self { women, mean_age: chance.normal(55.0, 12.0 / size.sqrt()) }
    }

    fn total(groups: &[Self]) -> Self {
        let sum = |term: fn(&Self) -> f64| groups.iter().map(term).sum::<f64>();
        let women = Arm { affected: sum(|it| it.women.affected), size: sum(|it| it.women.size) };
        Self { women, mean_age: sum(|it| it.mean_age * it.women.size) / women.size }
    }

    fn write(&self, name: &str, style: &Style) -> String {
        let age = Statistic::new(style, MEAN, &style.round(self.mean_age, style.figures - 1));
        fhir::evidence(name, vec![age.among(self.women.size), as_count(self.women, style)])
    }
}
