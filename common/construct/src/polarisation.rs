//! The complex whose shellings are the orders in which a monomial ideal has linear quotients.
//!
//! It is the Alexander dual of the polarised ideal. Its vertices are powers of the variables, and the facet of a
//! monomial holds those that do not divide it. So the facet of v less that of u has a vertex for each factor of
//! u / gcd(u, v), and the conditions for a shelling and for linear quotients are the same. For (a², ab) the facets
//! are {b} and {a²}.

use itertools::Itertools;
use shellcount_core::complex::{Complex, Vertex};
use shellcount_core::limits::{MAX_VERTICES, TooLarge, check_size};
use shellcount_core::sort::Ascending;

/// A power as it can be typed in every system.
pub fn spell_power(variable: &str, exponent: u32) -> String {
    if exponent == 1 { variable.to_owned() } else { format!("{variable}^{exponent}") }
}

/// A set for each of `monomials`, which are lists of variables with their exponents. One set lies in another exactly
/// if its monomial is a multiple of the other's.
pub fn dual_of_polarisation(
    variables: &[String],
    monomials: &[Vec<(Vertex, u32)>],
) -> Result<Complex, TooLarge> {
    let mut exponents = vec![Vec::new(); variables.len()];
    monomials.iter().flatten().for_each(|&(variable, exponent)| exponents[variable as usize].push(exponent));
    // Powers that divide the same monomials act alike, and all that matters of them is whether there is one or more.
    // So only the least and the greatest are kept.
    let mut powers = Vec::new();
    for (variable, mut exponents) in (0..).zip(exponents) {
        exponents.extend((exponents.len() < monomials.len()).then_some(0));
        let steps = exponents.into_iter().ascending().dedup().tuple_windows();
        powers.extend(steps.flat_map(|(low, high)| [(variable, low + 1), (variable, high)]).dedup());
    }
    if powers.len() > MAX_VERTICES {
        return Err(TooLarge::Vertices);
    }
    let (mut facets, mut incidences, mut exponents) = (Vec::new(), 0, vec![0; variables.len()]);
    for monomial in monomials {
        monomial.iter().for_each(|&(variable, exponent)| exponents[variable as usize] = exponent);
        let outside =
            powers.iter().positions(|&(variable, exponent)| exponent > exponents[variable as usize]);
        let facet = outside.map(|vertex| vertex as Vertex).collect_vec();
        monomial.iter().for_each(|&(variable, _)| exponents[variable as usize] = 0);
        incidences += facet.len();
        facets.push(facet);
        check_size(facets.len(), incidences)?;
    }
    // The facet of a principal ideal must not be empty. It gets the vertex 0, which divides no monomial.
    if powers.is_empty() {
        return Ok(Complex::new(vec!["0".to_owned()], vec![vec![0]; monomials.len()]));
    }
    let name = |&(variable, exponent): &(Vertex, u32)| spell_power(&variables[variable as usize], exponent);
    Ok(Complex::new(powers.iter().map(name).collect(), facets))
}
