//! HiGHS is built with cmake and bound with libclang. Where either is missing, its wheel from PyPI
//! is installed under `target/tools`, with no root and no change anywhere else.

use std::env::{consts, var_os};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{output_of, run};

/// Its name on PyPI, and its version.
pub(crate) type Package = (&'static str, &'static str);

const CMAKE: Package = ("cmake", "4.1.2");
const LIBCLANG: Package = ("libclang", "18.1.1");

/// The environment in which `highs-sys` can build.
pub(crate) fn provide(folder: &Path) -> Result<Vec<(&'static str, OsString)>> {
    find_or_install(folder).with_context(|| {
        format!("HiGHS cannot be built here. This mends it:\n\n    {}\n\nThe cause", remedy())
    })
}

pub(crate) fn python() -> Result<&'static str> {
    let has_pip =
        |python: &&str| output_of(Command::new(python).args(["-m", "pip", "--version"])).is_some();
    ["python3", "python"].into_iter().find(has_pip).context("there is no Python with pip")
}

fn find_or_install(folder: &Path) -> Result<Vec<(&'static str, OsString)>> {
    ensure!(cfg!(windows) || answers("CXX", "c++"), "there is no C++ compiler");
    let has_generator =
        cfg!(windows) || var_os("CMAKE_GENERATOR").is_some() || answers("MAKE", "make");
    ensure!(has_generator, "there is no make");
    let mut environment = Vec::new();
    if !answers("CMAKE", "cmake") {
        let program = install(folder, &[CMAKE])?
            .join("cmake/data/bin/cmake")
            .with_extension(consts::EXE_EXTENSION);
        environment.push(("CMAKE", program.into()));
    }
    if !has_libclang() {
        environment
            .push(("LIBCLANG_PATH", install(folder, &[LIBCLANG])?.join("clang/native").into()));
        // The wheel has none of clang's own headers, such as stddef.h. The C compiler's will do.
        if let Some(headers) = output_of(Command::new("cc").arg("-print-file-name=include")) {
            let mut flags = var_os("BINDGEN_EXTRA_CLANG_ARGS").unwrap_or_default();
            flags.push(format!(" '-I{headers}'"));
            environment.push(("BINDGEN_EXTRA_CLANG_ARGS", flags));
        }
    }
    Ok(environment)
}

/// A tool that the user has named is taken on trust, as its value may carry flags.
fn answers(variable: &str, program: &str) -> bool {
    var_os(variable).is_some() || output_of(Command::new(program).arg("--version")).is_some()
}

/// Looks where bindgen would.
fn has_libclang() -> bool {
    if var_os("LIBCLANG_PATH").is_some() {
        return true;
    }
    let system =
        ["/usr/lib", "/usr/lib64", "/usr/local/lib", "/Library/Developer/CommandLineTools/usr/lib"];
    let from_llvm = output_of(Command::new("llvm-config").arg("--libdir"));
    let roots: Vec<PathBuf> =
        system.iter().map(PathBuf::from).chain(from_llvm.map(PathBuf::from)).collect();
    let nested =
        roots.iter().flat_map(|root| entries(root)).flat_map(|child| [child.join("lib"), child]);
    let mut files = nested.chain(roots.iter().cloned()).flat_map(|folder| entries(&folder));
    files.any(|file| {
        file.file_name().is_some_and(|name| is_libclang(&name.to_string_lossy())) && file.exists()
    })
}

fn is_libclang(name: &str) -> bool {
    let Some((stem, _)) = name.split_once(consts::DLL_SUFFIX) else { return false };
    let version = stem.strip_prefix("libclang");
    version
        .is_some_and(|version| version.chars().all(|c| c.is_ascii_digit() || c == '-' || c == '.'))
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Returns the folder of the installed packages. An install that was cut short is done again.
pub(crate) fn install(folder: &Path, packages: &[Package]) -> Result<PathBuf> {
    let names: Vec<String> =
        packages.iter().map(|(package, version)| format!("{package}-{version}")).collect();
    let home = folder.join(names.join("+"));
    if home.exists() {
        return Ok(home);
    }
    eprintln!("Installing {} from PyPI into {}", names.join(", "), folder.display());
    let partial = folder.join(names.join("+") + "-partial");
    if partial.exists() {
        fs::remove_dir_all(&partial)?;
    }
    run(Command::new(python()?)
        .args([
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-cache-dir",
            "--no-warn-conflicts",
            "--only-binary",
            ":all:",
            "--target",
        ])
        .arg(&partial)
        .args(packages.iter().map(|(package, version)| format!("{package}=={version}")))
        .envs([
            ("PIP_ROOT_USER_ACTION", "ignore"),
            ("PIP_DISABLE_PIP_VERSION_CHECK", "1"),
            ("PIP_USER", "0"),
        ]))?;
    fs::rename(&partial, &home)?;
    Ok(home)
}

fn remedy() -> &'static str {
    if cfg!(target_os = "macos") {
        "brew install cmake llvm"
    } else if Path::new("/usr/bin/dnf").exists() {
        "sudo dnf install gcc-c++ make cmake clang-devel"
    } else {
        "sudo apt install g++ make cmake libclang-dev"
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::is_libclang;

    #[test]
    fn only_the_c_library_counts_as_libclang() {
        assert!(
            ["libclang.so", "libclang.so.18.1", "libclang-14.so.1"].into_iter().all(is_libclang)
        );
        assert!(
            !["libclang-cpp.so.14", "libclang_rt.so", "libclang.a"].into_iter().any(is_libclang)
        );
    }
}
