//! The mean of independent runs, and its 95% interval.
//!
//! A run's result is a product of many random factors, so it has a long upper tail. A sample that lacks the rare
//! heavy runs has a low mean and also a low variance, and Student's interval then ends too low. So the interval is
//! taken around the logarithm of the mean, and its upper arm grows with the runs' spread. The constants were chosen
//! on half of the atlas (`bench/estimate.py BINARY intervals --half 0`).

use super::Magnitude;

/// Both arms are this much longer than Student's, since even runs that agree well are not quite normal.
const ALLOWANCE: f64 = 1.1;

/// The most that the runs' standard deviation may be, as a share of their mean, for the interval to be trusted.
const MAX_SPREAD: f64 = 0.75;

pub(super) struct Interval {
    pub mean: Magnitude,
    pub low: Magnitude,
    /// There is none if every run gave 0, or there was only one.
    pub high: Option<Magnitude>,
    pub is_uneven: bool,
}

impl Interval {
    pub fn of(results: &[Magnitude]) -> Self {
        let runs = results.len() as f64;
        let mean = results.iter().copied().fold(Magnitude::ZERO, Magnitude::plus).times(1.0 / runs);
        if results.len() < 2 || mean == Magnitude::ZERO {
            return Self { mean, low: Magnitude::ZERO, high: None, is_uneven: true };
        }
        let variance =
            results.iter().map(|result| (result.over(mean) - 1.0).powi(2)).sum::<f64>() / (runs - 1.0);
        let spread = variance.sqrt();
        let arm = ALLOWANCE * students_quantile(runs - 1.0) * spread / runs.sqrt();
        let (low, high) = (Magnitude(mean.0 - arm), Magnitude(mean.0 + arm * (1.0 + spread)));
        Self { mean, low, high: Some(high), is_uneven: spread > MAX_SPREAD }
    }
}

/// The 97.5% point of Student's distribution, by Fisher's expansion from three degrees of freedom on.
fn students_quantile(freedom: f64) -> f64 {
    match freedom {
        ..1.5 => 12.706,
        ..2.5 => 4.303,
        _ => 1.96 + (2.3723 + (2.8225 + (2.5558 + 1.5895 / freedom) / freedom) / freedom) / freedom,
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn trusted_intervals_hold_the_mean_of_runs_with_a_long_tail() {
        let mut random = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        // A product of 30 factors with mean 1.
        let mut run = |step: f64| {
            Magnitude((0..30).map(|_| f64::ln(1.0 + if random.random() { step } else { -step })).sum())
        };
        let intervals =
            (0..2000).map(|case| Interval::of(&[(); 24].map(|()| run(f64::from(case % 20 + 1) / 100.0))));
        let trusted: Vec<_> = intervals.filter(|interval| !interval.is_uneven).collect();
        let held = trusted
            .iter()
            .filter(|found| found.low <= Magnitude(0.0) && Some(Magnitude(0.0)) <= found.high)
            .count();
        assert!(
            (1000..1600).contains(&trusted.len()) && 100 * held >= 95 * trusted.len(),
            "{held} of {}",
            trusted.len()
        );
    }
}
