//! Names the functions at an address, and the part of the solver that they belong to.

use std::ffi::c_void;
use std::path::Path;

use super::{Frame, Part};

/// The functions at `address`, from the innermost inlined one outwards.
pub fn frames(address: usize) -> Vec<Frame> {
    let mut frames = Vec::new();
    // `resolve` expects a return address, and steps back from it into the call.
    backtrace::resolve((address + 1) as *mut c_void, |symbol| {
        if let Some(name) = symbol.name() {
            frames.push(Frame {
                function: format!("{name:#}"),
                file: symbol.filename().map(portable).unwrap_or_default(),
            });
        }
    });
    frames
}

/// A source file's path from its crate on, which is the same wherever it was built.
fn portable(path: &Path) -> String {
    let path = path.to_string_lossy();
    let Some((before, file)) = path.rsplit_once("/src/") else {
        return path.rsplit('/').next().unwrap_or_default().to_owned();
    };
    let folder = match before.rsplit('/').next().unwrap_or_default() {
        packaged if packaged.starts_with("microcp-bench-") => "harness",
        packaged if packaged.starts_with("microcp-") => "solver",
        folder => folder,
    };
    format!("{folder}/src/{file}")
}

pub fn part(frames: &[Frame]) -> Part {
    let Some(owner) = frames.iter().find(|frame| frame.is_ours()) else {
        return Part::Other;
    };
    // Without debug information there are no files, but a symbol still names its module.
    let module = owner.file.strip_prefix("solver/src/");
    let module = module.or(owner.function.trim_start_matches('<').strip_prefix("microcp::"));
    let mut names = module.unwrap_or_default().split(['/', ':', '.']);
    match names.next() {
        Some("kernel") if names.any(|name| name == "propagation") => Part::Dispatch,
        Some("kernel") => Part::Kernel,
        Some("fd") => Part::Domains,
        Some("propagators" | "groups" | "styles") => Part::Propagators,
        Some("search") => Part::Search,
        Some("model") => Part::Model,
        _ => Part::Other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_do_not_depend_on_the_build_folder() {
        let portable = |path| portable(Path::new(path));
        assert_eq!(portable("/home/a/src/cp/solver/src/fd/x.rs"), "solver/src/fd/x.rs");
        assert_eq!(portable("/a/registry/src/i/microcp-0.1.0/src/fd/x.rs"), "solver/src/fd/x.rs");
        assert_eq!(portable("/rustc/1f/library/core/src/cmp.rs"), "core/src/cmp.rs");
        assert_eq!(portable("/build/glibc/malloc/malloc.c"), "malloc.c");
    }

    #[test]
    fn a_sample_belongs_to_the_innermost_function_of_the_project() {
        let frame =
            |function: &str, file: &str| Frame { function: function.into(), file: file.into() };
        let library = frame("core::option::Option<T>::take", "core/src/option.rs");
        let call = frame("microcp::kernel::Engine::call", "solver/src/kernel/propagation.rs");
        let queue = frame("microcp::kernel::Queues::next", "solver/src/kernel/queues.rs");
        let bare = frame("microcp::propagators::linear::post::{{closure}}", "");
        assert_eq!(part(&[library.clone(), call.clone()]), Part::Dispatch);
        assert_eq!(part(&[library.clone(), queue, call]), Part::Kernel);
        assert_eq!(part(&[library.clone(), bare]), Part::Propagators);
        assert_eq!(part(&[library]), Part::Other);
    }
}
