//! When a parameter or a setting has any effect.

/// What a scenario or a group must be like for a setting to have any effect.
pub struct Condition<T: ?Sized> {
    pub holds: fn(&T) -> bool,
    /// Completes the sentence "It has no effect, because ...".
    pub otherwise: &'static str,
}

impl<T: ?Sized> Condition<T> {
    /// The reason, if it does not hold.
    pub fn unmet(&self, subject: &T) -> Option<&'static str> {
        (!(self.holds)(subject)).then_some(self.otherwise)
    }
}

impl<T: ?Sized> PartialEq for Condition<T> {
    fn eq(&self, other: &Self) -> bool {
        self.otherwise == other.otherwise
    }
}

impl<T: ?Sized> std::fmt::Debug for Condition<T> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Condition({:?})", self.otherwise)
    }
}
