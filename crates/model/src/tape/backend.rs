//! The ways to run a tape, and the choice among them.

use std::sync::LazyLock;

/// A way to run a tape. It changes the speed and never the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The interpreter, with the instructions that every processor of the target has.
    Baseline,
    /// The interpreter with 256-bit vectors.
    InterpretedAvx2,
    /// The interpreter with the widest vectors of this processor.
    Interpreted,
    /// Machine code made at run time, with 256-bit vectors.
    NativeAvx2,
    /// Machine code made at run time, with 512-bit vectors.
    NativeAvx512,
}

impl Backend {
    /// Those that this processor can run.
    pub fn available() -> Vec<Backend> {
        use Backend::{Baseline, Interpreted, InterpretedAvx2, NativeAvx2, NativeAvx512};
        let all = [
            Baseline,
            InterpretedAvx2,
            Interpreted,
            NativeAvx2,
            NativeAvx512,
        ];
        all.into_iter().filter(|b| b.is_available()).collect()
    }

    /// The fastest one that the environment allows: `LIMIAR_VECTOR` may be `baseline` or `avx2`,
    /// and `LIMIAR_NATIVE=off` keeps to the interpreter.
    pub fn current() -> Self {
        static CHOICE: LazyLock<Backend> = LazyLock::new(|| {
            let setting = |name| std::env::var(name).unwrap_or_default();
            let (vector, native) = (setting("LIMIAR_VECTOR"), setting("LIMIAR_NATIVE"));
            let allowed = |backend: &Backend| match vector.as_str() {
                _ if backend.is_native() && native == "off" => false,
                "baseline" => *backend == Backend::Baseline,
                "avx2" => !matches!(backend, Backend::Interpreted | Backend::NativeAvx512),
                _ => true,
            };
            let fastest = Backend::available().into_iter().rfind(allowed);
            fastest.unwrap_or(Backend::Baseline)
        });
        *CHOICE
    }

    pub(super) fn is_native(self) -> bool {
        matches!(self, Backend::NativeAvx2 | Backend::NativeAvx512)
    }

    pub(super) fn is_available(self) -> bool {
        match self {
            Backend::Baseline | Backend::Interpreted => true,
            #[cfg(target_arch = "x86_64")]
            Backend::InterpretedAvx2 | Backend::NativeAvx2 => pulp::x86::V3::is_available(),
            #[cfg(target_arch = "x86_64")]
            Backend::NativeAvx512 => pulp::x86::V4::is_available(),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// The instructions to interpret with.
    pub(super) fn arch(self) -> pulp::Arch {
        match self {
            Backend::Baseline => pulp::Arch::Scalar,
            #[cfg(target_arch = "x86_64")]
            Backend::InterpretedAvx2 | Backend::NativeAvx2 => {
                pulp::x86::V3::try_new().map_or(pulp::Arch::Scalar, pulp::Arch::V3)
            }
            _ => pulp::Arch::new(),
        }
    }
}
