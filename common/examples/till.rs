//! A language of your own: the orders in which payments can be made so that a till is never overdrawn.
//!
//! Run it with `cargo run -p shellcount-common --example till`.

use shellcount_common::{CountError, Language, Letter, LetterSet, count};

/// Each letter is a payment, into the till or out of it.
struct Till {
    payments: Vec<i64>,
}

impl Language for Till {
    fn letters(&self) -> usize {
        self.payments.len()
    }

    fn may_follow(&self, setment: &LetterSet, suffix: Letter) -> bool {
        let balance: i64 = setment.iter().map(|payment| self.payments[payment]).sum();
        balance + self.payments[suffix] >= 0
    }
}

fn main() -> Result<(), CountError> {
    // With five coins in and five out, the answer is 5! × 5! times the Catalan number 42.
    for payments in [[1, 1, 1, 1, 1, -1, -1, -1, -1, -1], [9, 7, 4, 2, 1, -8, -6, -5, -3, -1]] {
        println!("{payments:?}: {} orders", count(Till { payments: payments.to_vec() })?);
    }
    Ok(())
}
