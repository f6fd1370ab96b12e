//! What is recorded only for the sake of pictures and files. None of it changes the run.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extras {
    pub trails: bool,
    pub heat: bool,
    pub crowding: bool,
    pub people: bool,
}

impl Extras {
    pub fn and(self, other: Self) -> Self {
        Self {
            trails: self.trails || other.trails,
            heat: self.heat || other.heat,
            crowding: self.crowding || other.crowding,
            people: self.people || other.people,
        }
    }
}
