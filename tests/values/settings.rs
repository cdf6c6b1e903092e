//! The text form of `Settings`.

use test_support::fails;
use v4l2_mplane::*;

fn entries(text: &str) -> String {
    let settings: Settings = text.parse().unwrap();
    settings.iter().map(|(name, value)| format!("{name}:{value}")).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_comment_has_no_entries() {
    for marker in ["#", ";", "//", "%", "!", "-- ", "' ", "\u{200b}#", "\u{feff}#", " \t;"] {
        for end in ["\n", "\r\n", "\r"] {
            let text = format!("{marker}contrast=9, hue=1{end}gain=5,{marker}gamma=2{end}");
            assert_eq!(entries(&text), "gain:5", "{text:?}");
        }
    }
    assert_eq!(entries("\u{feff}a=\"x\" ;b=1\nc=[1] // d=2, e=3"), "a:\"x\" c:[1]");
    assert_eq!(entries("zoom=120 # old, contrast=9"), "zoom:\"120 # old, contrast=9\"");
}

#[test]
fn text_that_earlier_releases_read_has_the_same_entries() {
    assert_eq!(entries("title=Door #2, gain=5"), "title:\"Door #2\" gain:5");
    assert_eq!(
        entries("title=a # b, # c=1\nurl=http://x;y,"),
        "title:\"a # b\" url:\"http://x;y\""
    );
    assert_eq!(entries("a=\"x\";b=1"), "a:\"x\" b:1");
    assert_eq!(entries("a=1, b=2, a=3"), "b:2 a:3");
}

#[test]
fn any_name_and_text_parse_back_from_what_they_print() {
    assert_eq!(entries("\"White Balance, Automatic\" = 0"), "White Balance, Automatic:0");
    let alphabet: Vec<_> = "a1 ,=#;/\"\\[]\n\r\t%!-\u{feff}é".chars().collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text =
        || (0..rng.usize(..5)).map(|_| *rng.choice(&alphabet).unwrap()).collect::<String>();
    for _ in 0..20_000 {
        let mut settings = Settings::default();
        settings.set(&text(), text());
        settings.set(&text(), -1);
        assert_eq!(settings.to_string().parse::<Settings>().unwrap(), settings);
    }
}

#[test]
fn there_are_at_most_4096_entries() {
    let text = |count| (0..count).map(|n| format!("c{n}=1,")).collect::<String>();
    let full: Settings = text(4096).parse().unwrap();
    assert_eq!(full.iter().len(), 4096);
    // What follows the limit is not read, so its error is not the one that is reported.
    fails((text(4097) + "?").parse::<Settings>(), ErrorKind::InvalidInput, &["more than 4096"]);
    #[cfg(feature = "serde")]
    {
        let json = serde_json::to_string(&full).unwrap();
        assert_eq!(serde_json::from_str::<Settings>(&json).unwrap(), full);
        let longer = serde_json::from_str::<Settings>(&json.replace('}', ",\"x\":1}"));
        assert!(longer.unwrap_err().to_string().contains("more than 4096"));
    }
}

#[test]
fn an_error_quotes_only_the_start_of_long_input() {
    let long = "é".repeat(100_000);
    let error =
        fails(format!("a=1\n\n{long}").parse::<Settings>(), ErrorKind::InvalidInput, &["line 3"]);
    let others = [
        long.parse::<Size>().err(),
        long.parse::<FrameRate>().err(),
        FourCc::from_name(&long).err(),
    ];
    for error in others.map(Option::unwrap).into_iter().chain([error]) {
        assert!(error.to_string().chars().count() < 250, "{error}");
    }
}
