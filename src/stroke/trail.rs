//! Strings pieces of centre line together. Piece `p` has the ends `2 * p` and `2 * p + 1`.

/// Pieces that follow each other.
pub(super) struct Trail {
    /// The end by which each is entered.
    pub entries: Vec<usize>,
    pub closed: bool,
}

/// Strings all pieces into trails, given the end that each end is joined to.
pub(super) fn trails(partners: &[Option<usize>]) -> Vec<Trail> {
    let mut taken = vec![false; partners.len() / 2];
    let free_ends = (0..partners.len()).filter(|&end| partners[end].is_none());
    let mut trails = Vec::new();
    for start in free_ends.chain(0..partners.len()) {
        let (mut entries, mut next) = (Vec::new(), Some(start));
        while let Some(entry) = next.filter(|entry| !taken[entry / 2]) {
            taken[entry / 2] = true;
            entries.push(entry);
            next = partners[entry ^ 1];
        }
        if !entries.is_empty() {
            trails.push(Trail { entries, closed: next.is_some() });
        }
    }
    trails
}
