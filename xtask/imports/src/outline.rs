//! What one module defines, binds and names. It is read from tokens, so that the arguments of macros
//! count too.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// Such as `["crate", "table", "Row"]`.
pub(crate) type NamePath = Vec<String>;

const DEFINING_WORDS: [&str; 8] =
    ["struct", "enum", "union", "trait", "type", "fn", "const", "static"];

#[derive(Default)]
pub(crate) struct Outline {
    pub(crate) items: Vec<String>,
    /// What `use` brings in, under its name or under `*`.
    pub(crate) bindings: Vec<(String, NamePath)>,
    /// The paths in its code and in its private `use` lines.
    pub(crate) mentions: Vec<NamePath>,
    /// Each with its body, unless that is a file.
    pub(crate) children: Vec<(String, Option<TokenStream>)>,
}

impl Outline {
    pub(crate) fn of(module: TokenStream) -> Self {
        let mut outline = Self::default();
        outline.read(module, true);
        outline
    }

    fn read(&mut self, stream: TokenStream, is_top: bool) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let mut at = 0;
        while at < tokens.len() {
            let (before, rest) = tokens.split_at(at);
            at += match rest {
                [hash, TokenTree::Group(attribute), ..]
                    if is(hash, "#") && is_for_tests(&attribute.stream()) =>
                {
                    item_length(rest)
                }
                [word, TokenTree::Ident(name), body, ..] if is(word, "mod") && is_top => {
                    self.children.push((name.to_string(), inside(body, Delimiter::Brace)));
                    3
                }
                [word, next, ..] if is(word, "use") && !is(next, "<") => {
                    let end = rest.iter().position(|token| is(token, ";")).unwrap_or(rest.len());
                    self.read_use(&rest[1..end], Vec::new(), ends_in_pub(before));
                    end
                }
                [TokenTree::Group(group), ..] => {
                    self.read(group.stream(), false);
                    1
                }
                [TokenTree::Ident(name), ..] if defines_next(before) && !is(&rest[0], "fn") => {
                    self.items.extend(is_top.then(|| name.to_string()));
                    1
                }
                [TokenTree::Ident(_), ..] => self.read_path(before, rest),
                _ => 1,
            };
        }
    }

    /// `tree` is what follows `prefix` in a `use` line.
    fn read_use(&mut self, tree: &[TokenTree], mut prefix: NamePath, is_re_export: bool) {
        let mut parts = tree.split(|token| is(token, "as"));
        for token in parts.next().unwrap_or_default() {
            match token {
                TokenTree::Ident(name) if name == "self" && !prefix.is_empty() => {}
                TokenTree::Ident(name) => prefix.push(name.to_string()),
                TokenTree::Group(group) => {
                    let list: Vec<TokenTree> = group.stream().into_iter().collect();
                    for branch in list.split(|token| is(token, ",")).filter(|it| !it.is_empty()) {
                        self.read_use(branch, prefix.clone(), is_re_export);
                    }
                    return;
                }
                star if is(star, "*") => return self.bindings.push(("*".to_owned(), prefix)),
                _ => {}
            }
        }
        let alias = parts.next().and_then(<[_]>::first).map(ToString::to_string);
        self.mentions.extend((!is_re_export).then(|| prefix.clone()));
        self.bindings.extend(alias.or(prefix.last().cloned()).map(|name| (name, prefix)));
    }

    /// Returns the number of its tokens.
    fn read_path(&mut self, before: &[TokenTree], tokens: &[TokenTree]) -> usize {
        let mut path = vec![tokens[0].to_string()];
        let mut rest = &tokens[1..];
        while let [TokenTree::Punct(colon), second, TokenTree::Ident(name), after @ ..] = rest
            && colon.as_char() == ':'
            && colon.spacing() == Spacing::Joint
            && is(second, ":")
        {
            path.push(name.to_string());
            rest = after;
        }
        let is_member = match before {
            [.., one, other] if is(one, ".") && is(other, ".") => false,
            [.., one, other] if is(one, ":") && is(other, ":") => true,
            _ => before.last().is_some_and(|token| is(token, ".")),
        };
        let is_called = rest
            .first()
            .is_some_and(|next| is(next, "!") || inside(next, Delimiter::Parenthesis).is_some());
        let is_variable = path.len() == 1 && !path[0].starts_with(char::is_uppercase) && !is_called;
        self.mentions.extend((!is_member && !is_variable).then_some(path));
        tokens.len() - rest.len()
    }
}

fn is(token: &TokenTree, text: &str) -> bool {
    match token {
        TokenTree::Ident(word) => word == text,
        TokenTree::Punct(mark) => text.chars().eq([mark.as_char()]),
        _ => false,
    }
}

fn inside(token: &TokenTree, delimiter: Delimiter) -> Option<TokenStream> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.stream()),
        _ => None,
    }
}

fn is_for_tests(attribute: &TokenStream) -> bool {
    let text = attribute.to_string().replace(' ', "");
    text == "test" || text == "cfg(test)" || text.starts_with("cfg(all(test,")
}

/// An item ends with a semicolon or a body.
fn item_length(tokens: &[TokenTree]) -> usize {
    let is_end = |token| is(token, ";") || inside(token, Delimiter::Brace).is_some();
    tokens.iter().position(is_end).map_or(tokens.len(), |end| end + 1)
}

fn ends_in_pub(tokens: &[TokenTree]) -> bool {
    match tokens {
        [.., word, TokenTree::Group(_)] | [.., word] => is(word, "pub"),
        [] => false,
    }
}

fn defines_next(tokens: &[TokenTree]) -> bool {
    match tokens {
        // As in `&'static Name` and `*const Name`.
        [.., mark, _] if is(mark, "'") || is(mark, "*") => false,
        [.., word, bang] if is(bang, "!") => is(word, "macro_rules"),
        [.., word] => DEFINING_WORDS.iter().any(|defining| is(word, defining)),
        [] => false,
    }
}
