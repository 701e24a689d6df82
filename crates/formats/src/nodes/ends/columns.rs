//! Which columns of a list of links belong to each end.

use crate::heading::{Heading, is_known};
use crate::label::beside;
use crate::vocabulary::*;

/// As in `A End Latitude`.
const FILLERS: &[&str] = &["end", "side", "endpoint"];

/// What a column says of a site, and its place for each end that has one.
pub(super) struct Field {
    pub(super) heading: Heading,
    pub(super) places: [Option<usize>; 2],
    pub(super) is_height: bool,
}

pub(super) struct Ends {
    pub(super) fields: Vec<Field>,
    /// The fields that give the position.
    pub(super) position: Vec<usize>,
    /// The field that names a site.
    pub(super) name: Option<usize>,
    /// Whether both ends have a word of their own. If not, the first end may be a plain list of sites.
    pub(super) are_both_marked: bool,
}

/// Whether a cell is a heading such as `Lat A`, which tells a header from a title.
pub(in crate::nodes) fn is_coordinate_of_an_end(cell: &str) -> bool {
    let is_short = cell.len() <= 40 && !cell.contains([',', ';', '\t', '|', ':', '=']);
    let heading = Heading::new(if is_short { cell } else { "" });
    let is_of = |word: &&str| stem(&heading, word).is_some_and(|stem| is_known(&stem.name));
    heading.has(LAT_WORDS) != heading.has(LON_WORDS) && ENDS.iter().flatten().any(is_of)
}

impl Ends {
    /// None unless the headings give two positions.
    pub(super) fn among(headings: &[Heading]) -> Option<Self> {
        let marked = ENDS.iter().map(|&[near, far]| (Some(near), far));
        let half_marked = FAR_ENDS.iter().map(|&far| (None, far));
        marked.chain(half_marked).find_map(|(near, far)| Self::under(headings, near, far))
    }

    fn under(headings: &[Heading], near: Option<&str>, far: &str) -> Option<Self> {
        let is_far = |heading| stem(heading, far).is_some_and(|stem| stem.may_be_coordinate());
        headings.iter().find(|heading| is_far(heading))?;
        let (mut fields, shared) = sorted(headings, near, far);
        // Sites with positions of their own are the rows, whatever else those hold.
        let is_placed =
            |Field { heading, .. }: &Field| heading.is(X) || is_axis(heading, LAT_WORDS);
        if shared.iter().any(is_placed) {
            return None;
        }
        pair_names(&mut fields);
        // The link's own name or kind is no site's.
        let is_of_link = |field: &Field| {
            let heading = &field.heading;
            heading.may_be_id() || heading.is_type() || heading.is_about_gateways()
        };
        fields.retain(|field| field.is_paired() || !field.heading.may_be_id());
        let paired = |is_it: &dyn Fn(&Heading) -> bool| {
            fields.iter().position(|field| field.is_paired() && is_it(&field.heading))
        };
        let axis = |words| paired(&|heading| is_axis(heading, words));
        let both = |one, other| Some(vec![axis(one)?, axis(other)?]);
        let position = both(LAT_WORDS, LON_WORDS).or_else(|| both(X_WORDS, Y_WORDS));
        let position = position.or_else(|| Some(vec![paired(&|it| it.is(POSITION_WORDS))?]))?;
        let name = paired(&|heading| heading.is(ID)).or_else(|| paired(&Heading::may_be_id));
        let name = name.or_else(|| paired(&|heading| heading.is(NODE_WORDS)));
        fields.extend(shared.into_iter().filter(|field| !is_of_link(field)));
        Some(Self { fields, position, name, are_both_marked: near.is_some() })
    }
}

impl Field {
    fn new(heading: Heading, places: [Option<usize>; 2]) -> Self {
        Self { is_height: heading.is_about_height(), heading, places }
    }

    fn is_paired(&self) -> bool {
        self.places.iter().all(Option::is_some)
    }
}

/// The fields of one end or of both, and those of the link as a whole.
fn sorted(headings: &[Heading], near: Option<&str>, far: &str) -> (Vec<Field>, Vec<Field>) {
    let (mut fields, mut shared) = (Vec::<Field>::new(), Vec::new());
    for (place, heading) in headings.iter().enumerate() {
        let whole = || Heading::new(&heading.name);
        let of_near = || near.map_or_else(|| Some(whole()), |near| stem(heading, near));
        let of_far = stem(heading, far).map(|stem| (1, stem));
        let Some((end, stem)) = of_far.or_else(|| Some((0, of_near()?))) else {
            shared.push(Field::new(whole(), [Some(place); 2]));
            continue;
        };
        let is_twin =
            |it: &&mut Field| it.places[end].is_none() && it.heading.words() == stem.words();
        match fields.iter_mut().find(is_twin) {
            Some(field) => field.places[end] = Some(place),
            None => fields.push(Field::new(stem, [0, 1].map(|it| (it == end).then_some(place)))),
        }
    }
    (fields, shared)
}

/// The ends may be named under different words, as in `Name` and `Remote site`.
fn pair_names(fields: &mut [Field]) {
    let mut names: Vec<&mut Field> = fields.iter_mut().filter(|it| it.heading.is(ID)).collect();
    if let [one, other] = &mut names[..]
        && let ([Some(near), None], [None, Some(far)]) = (one.places, other.places)
    {
        one.places = [Some(near), Some(far)];
    }
}

fn is_axis(heading: &Heading, words: &[&str]) -> bool {
    heading.has(words) && heading.is_only(&[words])
}

/// `heading` without the word for an end, if it has that. The word alone, as in `From`, is the site.
fn stem(heading: &Heading, end: &str) -> Option<Heading> {
    let words = heading.words();
    let Some(place) = words.iter().position(|word| word == end) else {
        // Run together, as in `TXLAT`.
        let [word] = words else { return None };
        let is_telling = |rest: &&str| rest.len() > 1 && is_known(rest);
        return beside(word, end).find(is_telling).map(Heading::new);
    };
    let others = words.iter().enumerate().filter(|&(at, _)| at != place);
    let rest: Vec<&str> =
        others.map(|(_, word)| word.as_str()).filter(|word| !FILLERS.contains(word)).collect();
    Some(Heading::new(&if rest.is_empty() { "site".to_owned() } else { rest.join(" ") }))
}
