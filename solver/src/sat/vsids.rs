//! The order of decisions: exponential VSIDS, in a binary heap.
//!
//! Every unassigned variable is in the heap, but for an optional one that no recent conflict has met. Assigned ones leave it only when they reach the top.

use super::Var;

const ABSENT: u32 = u32::MAX;
const RESCALE_ABOVE: f64 = 1e100;
/// What is left of a bump after one or two hundred conflicts.
const IDLE_BELOW: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
struct Entry {
    activity: f64,
    var: Var,
}

impl Entry {
    /// Ties go to the older variable.
    #[inline]
    fn precedes(self, other: Self) -> bool {
        (self.activity > other.activity)
            | (self.activity == other.activity) & (self.var < other.var)
    }
}

#[derive(Debug)]
pub(super) struct Vsids {
    heap: Vec<Entry>,
    /// Each variable's index in the heap.
    places: Vec<u32>,
    activities: Vec<f64>,
    is_optional: Vec<bool>,
    increment: f64,
    /// Draws the initial activities, if they are not to be zero.
    noise: Option<fastrand::Rng>,
}

impl Default for Vsids {
    fn default() -> Self {
        let (heap, places, activities, is_optional) = Default::default();
        Self { heap, places, activities, is_optional, increment: 1.0, noise: None }
    }
}

impl Vsids {
    pub(super) fn set_seed(&mut self, seed: u64) {
        self.noise = (seed != 0).then(|| fastrand::Rng::with_seed(seed));
    }

    pub(super) fn add_variable(&mut self) {
        let var = Var(self.places.len() as u32);
        self.places.push(ABSENT);
        self.is_optional.push(false);
        self.activities.push(self.noise.as_mut().map_or(0.0, |noise| noise.f64() * 1e-6));
        self.insert(var);
    }

    pub(super) fn truncate_variables(&mut self, count: usize) {
        for index in (count..self.places.len()).rev() {
            if self.places[index] != ABSENT {
                self.remove_at(self.places[index] as usize);
            }
        }
        self.places.truncate(count);
        self.activities.truncate(count);
        self.is_optional.truncate(count);
    }

    pub(super) fn set_optional(&mut self, var: Var) {
        self.is_optional[var.index()] = true;
    }

    #[inline]
    pub(super) fn set_required(&mut self, var: Var) {
        if std::mem::take(&mut self.is_optional[var.index()]) {
            self.insert(var);
        }
    }

    #[inline]
    fn is_idle(&self, var: Var) -> bool {
        self.is_optional[var.index()] && self.activity(var) < IDLE_BELOW * self.increment
    }

    pub(super) fn activity(&self, var: Var) -> f64 {
        self.activities[var.index()]
    }

    #[inline]
    pub(super) fn insert(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT && !self.is_idle(var) {
            let entry = Entry { activity: self.activity(var), var };
            self.heap.push(entry);
            self.sift_up(self.heap.len() - 1, entry);
        }
    }

    /// The most active variable that is open. Those before it leave the heap.
    #[inline]
    pub(super) fn best(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        loop {
            let var = self.heap.first()?.var;
            if is_open(var) && !self.is_idle(var) {
                return Some(var);
            }
            self.remove_at(0);
        }
    }

    #[inline]
    pub(super) fn bump(&mut self, var: Var, weight: f64) {
        self.activities[var.index()] += weight * self.increment;
        let place = self.places[var.index()];
        if place != ABSENT {
            self.sift_up(place as usize, Entry { activity: self.activity(var), var });
        }
    }

    /// Multiplies all activities by `factor`, in effect.
    pub(super) fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > RESCALE_ABOVE {
            self.increment /= RESCALE_ABOVE;
            let in_heap = self.heap.iter_mut().map(|entry| &mut entry.activity);
            for activity in self.activities.iter_mut().chain(in_heap) {
                *activity /= RESCALE_ABOVE;
            }
        }
    }

    fn remove_at(&mut self, place: usize) {
        self.places[self.heap[place].var.index()] = ABSENT;
        if let Some(last) = self.heap.pop().filter(|_| place < self.heap.len()) {
            let leaf = self.sink_hole(place);
            self.sift_up(leaf, last);
        }
    }

    /// Moves a hole down to a leaf, which takes half the comparisons of sifting an entry down.
    fn sink_hole(&mut self, mut place: usize) -> usize {
        loop {
            let mut child = 2 * place + 1;
            let Some(&left) = self.heap.get(child) else { return place };
            child +=
                usize::from(self.heap.get(child + 1).is_some_and(|right| right.precedes(left)));
            self.put(place, self.heap[child]);
            place = child;
        }
    }

    fn sift_up(&mut self, mut place: usize, entry: Entry) {
        while place > 0 {
            let parent = (place - 1) / 2;
            if !entry.precedes(self.heap[parent]) {
                break;
            }
            self.put(place, self.heap[parent]);
            place = parent;
        }
        self.put(place, entry);
    }

    #[inline]
    fn put(&mut self, place: usize, entry: Entry) {
        self.heap[place] = entry;
        self.places[entry.var.index()] = place as u32;
    }
}
