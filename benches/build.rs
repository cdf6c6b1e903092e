fn main() {
    println!("cargo::rerun-if-changed=c/baseline.c");
    cc::Build::new().file("c/baseline.c").opt_level(2).compile("baseline");
}
