//! The crate's macros. Those that declare a kernel constant take the kernel's name in quotes. That
//! makes the name searchable in the reference, and lets `verify-headers` check the value.

/// Makes an [`Error`](crate::Error) from an `Action`, the name of an `ErrorKind`, and a cause in
/// the syntax of `format!`.
macro_rules! error {
    ($action:expr, $kind:ident, $($cause:tt)+) => {
        $action.error(ErrorKind::$kind, format_args!($($cause)+))
    };
}

#[cfg(feature = "verify-headers")]
include!(concat!(env!("OUT_DIR"), "/header.rs"));

/// With `verify-headers`, fails the build if `key` has a different value in the kernel header.
#[cfg(feature = "verify-headers")]
macro_rules! verify {
    ($value:expr, $($key:tt)+) => {
        const _: () = {
            let header: Option<u32> = header_value!($($key)+);
            if let Some(header) = header {
                assert!(
                    header == $value as u32,
                    concat!(stringify!($($key)+), " differs from the kernel header"),
                );
            }
        };
    };
}

#[cfg(not(feature = "verify-headers"))]
macro_rules! verify {
    ($($unused:tt)+) => {};
}

/// Declares a kernel enumeration as a newtype that can also hold unknown values.
macro_rules! open_enum {
    ($(#[$meta:meta])* $name:ident {
        $($(#[$doc:meta])* $constant:ident = $value:literal, $kernel:tt, $text:expr;)*
    }) => {
        $(#[$meta])*
        ///
        /// Converts to and from `u32`. A value without a name is kept, and prints as a number.
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            $(
                #[doc = concat!($text, ".")]
                $(#[$doc])*
                #[doc(alias = $kernel)]
                pub const $constant: Self = Self($value);
            )*

            #[cfg(feature = "serde")]
            #[allow(dead_code)] // Not every enumeration is stored.
            pub(crate) const NAMES: &[(&str, u32)] = &[$((stringify!($constant), $value)),*];
        }
        $(verify!($name::$constant.0, $kernel);)*

        impl From<u32> for $name {
            fn from(value: u32) -> Self {
                Self(value)
            }
        }

        impl From<$name> for u32 {
            fn from(value: $name) -> u32 {
                value.0
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self.0 {
                    $($value => f.pad($text),)*
                    other => f.pad(&format!("{other:#x}")),
                }
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }
    };
}

/// Declares kernel flags as a `bitflags` type that keeps and prints unknown bits.
macro_rules! open_flags {
    ($(#[$meta:meta])* $name:ident {
        $($(#[$($doc:tt)*])* $constant:ident = $value:literal, $kernel:tt;)*
    }) => {
        open_flags! {
            $(#[$meta])* $name: u32 { $($(#[$($doc)*])* $constant = $value, $kernel;)* }
        }
    };
    ($(#[$meta:meta])* $name:ident: $bits:ty {
        $($(#[$($doc:tt)*])* $constant:ident = $value:literal, $kernel:tt;)*
    }) => {
        bitflags::bitflags! {
            $(#[$meta])*
            ///
            /// Bits without a name are kept, and print as a number.
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct $name: $bits {
                $($(#[$($doc)*])* #[doc(alias = $kernel)] const $constant = $value;)*
            }
        }
        $(verify!($name::$constant.bits(), $kernel);)*

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                if self.is_empty() {
                    return f.write_str("none");
                }
                bitflags::parser::to_writer(self, f)
            }
        }
    };
}

/// Expands to a doc section that links to pages of the kernel's media documentation.
macro_rules! references {
    ($($page:literal),+) => {
        concat!(
            "\n# References\n\n",
            $("- <https://docs.kernel.org/userspace-api/media/", $page, ".html>\n"),+
        )
    };
}
