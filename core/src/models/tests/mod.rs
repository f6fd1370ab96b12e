//! Each model's passes against a brute-force function in f64.

mod biocrowds;
mod conditions;
mod example;
mod fliers;
mod pedestrian;
mod social_force;
mod steering;

/// The layouts of the models' records.
pub fn layouts() -> Vec<(&'static str, &'static [(&'static str, usize)])> {
    [super::biocrowds::LAYOUTS, super::formation::LAYOUTS, super::steering::LAYOUTS].concat()
}
