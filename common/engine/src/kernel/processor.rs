//! Choosing the instruction set at run time.

#![allow(unsafe_code)]

use std::fmt;

use serde::{Deserialize, Serialize};

/// The instructions that a kernel may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum InstructionSet {
    /// Those that the compiler assumes of every machine.
    Portable,
    /// AVX2, with the bit instructions that come with it.
    Avx2,
    /// AVX-512 (F, BW, DQ and VL), with all those of AVX2.
    Avx512,
}

impl InstructionSet {
    /// The instruction sets that this machine has, the best last.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Portable, Self::Avx2, Self::Avx512].into_iter().filter(|set| set.is_available())
    }

    #[cfg(target_arch = "x86_64")]
    fn is_available(self) -> bool {
        use std::arch::is_x86_feature_detected as has;
        match self {
            Self::Portable => true,
            Self::Avx2 => has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt"),
            Self::Avx512 => {
                Self::Avx2.is_available()
                    && has!("avx512f")
                    && has!("avx512bw")
                    && has!("avx512dq")
                    && has!("avx512vl")
            }
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn is_available(self) -> bool {
        self == Self::Portable
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Portable => "portable",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        })
    }
}

/// An instruction set that this machine is known to have.
#[derive(Clone, Copy, Debug)]
pub struct Processor(InstructionSet);

impl Processor {
    /// `None` if this machine lacks the instruction set.
    pub fn new(set: InstructionSet) -> Option<Self> {
        set.is_available().then_some(Self(set))
    }

    /// The best instruction set that this machine has.
    pub fn best() -> Self {
        Self(InstructionSet::available().last().unwrap_or(InstructionSet::Portable))
    }

    /// Whether code may use AVX2.
    pub(crate) fn has_avx2(self) -> bool {
        self.0 != InstructionSet::Portable
    }

    /// Runs a copy of `work` that was compiled for this instruction set. Only inlined code is, so `work`
    /// and the hot functions that it calls must be `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Processor` holds only a set whose features were detected.
            InstructionSet::Avx512 => unsafe { with_avx512(work) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            InstructionSet::Avx2 => unsafe { with_avx2(work) },
            _ => work(),
        }
    }

    /// Like [`run`](Self::run), for code that suits only AVX-512. Without that, it is not run.
    #[inline(always)]
    pub(crate) fn run_if_avx512<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Processor` holds only a set whose features were detected.
            InstructionSet::Avx512 => Some(unsafe { with_avx512(work) }),
            _ => {
                drop(work);
                None
            }
        }
    }

    /// Like [`run`](Self::run), for code that gains nothing from AVX-512, such as work on one set at a time.
    #[inline(always)]
    pub fn run_scalar<T>(self, work: impl FnOnce() -> T) -> T {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: both sets are available only where the features of AVX2 were detected.
            InstructionSet::Avx2 | InstructionSet::Avx512 => unsafe { with_avx2(work) },
            _ => work(),
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq,avx512vl")]
fn with_avx512<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// Asks for `words[index]` to be brought into the cache. The index may be out of bounds.
#[inline(always)]
pub(crate) fn prefetch(words: &[u64], index: usize) {
    let address = words.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults and changes nothing that a program can see, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
