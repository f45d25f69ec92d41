//! Thinning a weighted population without changing any member's expected weight.
//!
//! Members heavier than a threshold all stay. A lighter one stays with probability weight / threshold, and
//! then weighs the threshold. No other way to keep that many has less variance (Fearnhead and Clifford).

use rand::RngExt;

/// The positions of about `limit` members, with their new weights. All stay if there are no more than that.
pub(super) fn thin(weights: &[f64], limit: usize, random: &mut impl RngExt) -> Vec<(usize, f64)> {
    let members = weights.iter().copied().enumerate();
    if weights.len() <= limit {
        return members.collect();
    }
    let mut threshold = f64::INFINITY;
    loop {
        let heavy = weights.iter().filter(|&&weight| weight > threshold).count();
        let light: f64 = weights.iter().filter(|&&weight| weight <= threshold).sum();
        let lower = light / limit.saturating_sub(heavy).max(1) as f64;
        if lower >= 0.99 * threshold {
            break;
        }
        threshold = lower;
    }
    // One random offset serves all the light members, so the number that stay hardly varies.
    let mut credit = random.random::<f64>() * threshold;
    let stays = |&(_, weight): &(usize, f64)| {
        weight > threshold || {
            credit += weight;
            let is_due = credit > threshold;
            credit -= if is_due { threshold } else { 0.0 };
            is_due
        }
    };
    members.filter(stays).map(|(position, weight)| (position, weight.max(threshold))).collect()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn thinning_keeps_each_expected_weight() {
        let weights = [0.0, 1.0, 2.0, 50.0, 3.0, 0.5, 9.0];
        let mut random = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        let mut means = [0.0; 7];
        for _ in 0..20_000 {
            let kept = thin(&weights, 3, &mut random);
            assert_eq!(kept.len(), 3);
            kept.into_iter().for_each(|(position, weight)| means[position] += weight / 20_000.0);
        }
        assert!(
            means.iter().zip(weights).all(|(mean, weight)| (mean - weight).abs() <= 0.08 * weight),
            "{means:?}"
        );
    }
}
