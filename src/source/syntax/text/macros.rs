//! The C preprocessor: macros are replaced as text, since `#define X 1 + 2` is no constant.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::conditions::{self, Truth};
use super::lexer::{Class, Lexed, MAX_TOKENS, Token, too_many_tokens};
use crate::error::Error;
use crate::source::syntax::tree::Span;

const MAX_DEPTH: usize = 64;

/// A guess at the compiler's flags, which matters to whatever is written in `span`.
pub(crate) struct Supposition {
    pub span: Span,
    pub condition: Span,
}

struct Macro<'a> {
    name: Token<'a>,
    parameters: Option<Vec<&'a str>>,
    body: Vec<Token<'a>>,
}

/// One `#if` or `#else`, with the tokens up to the next.
struct Arm<'t, 'a> {
    directive: &'t [Token<'a>],
    body: &'t [Token<'a>],
}

#[derive(Default)]
struct Expander<'a> {
    macros: HashMap<&'a str, Rc<Macro<'a>>>,
    suppositions: Vec<Supposition>,
    /// Macros that are being replaced, and so stand for themselves.
    active: Vec<&'a str>,
    depth: usize,
    handled: usize,
    /// Names whose macro, or lack of one, depends on a condition that a flag can change.
    supposed: HashMap<&'a str, Span>,
    /// Names that `#undef` has removed.
    removed: HashSet<&'a str>,
}

pub(crate) fn expand<'a>(
    tokens: Vec<Token<'a>>,
    text: &str,
) -> Lexed<(Vec<Token<'a>>, Vec<Supposition>)> {
    if tokens.iter().all(|token| token.class != Class::Directive) {
        return Ok((tokens, Vec::new()));
    }
    let (mut expander, mut out) = (Expander::default(), Vec::with_capacity(tokens.len()));
    expander.run(&tokens, &mut out)?;
    // A table may consist of macros alone, so those that last are also read as assignments.
    let mut lasting: Vec<_> = expander.macros.values().cloned().collect();
    lasting.retain(|m| m.parameters.is_none() && m.body.iter().all(|token| !token.is(";")));
    lasting.sort_by_key(|m| m.name.span);
    for constant in lasting.iter().filter(|m| !m.body.is_empty()) {
        let end = Token { span: Span::new(text.len(), text.len()), ..constant.name };
        out.extend([symbol(";", end), constant.name, symbol("=", constant.name)]);
        expander.active.push(constant.name.text);
        expander.run(&constant.body, &mut out)?;
        expander.active.pop();
    }
    Ok((out, expander.suppositions))
}

fn symbol<'a>(text: &'a str, at: Token<'a>) -> Token<'a> {
    Token { class: Class::Symbol, text, starts_line: false, ..at }
}

fn line<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    &tokens[..1 + tokens[1..].iter().take_while(|token| !token.starts_line).count()]
}

fn keyword<'a>(directive: &[Token<'a>]) -> &'a str {
    directive.get(1).filter(|_| directive[0].class == Class::Directive).map_or("", |word| word.text)
}

fn ends_statement(last: Option<&Token<'_>>) -> bool {
    last.is_none_or(|last| last.is_any(&[";", "{", "}", ":"]))
}

impl<'a> Expander<'a> {
    fn run(&mut self, mut tokens: &[Token<'a>], out: &mut Vec<Token<'a>>) -> Lexed<()> {
        self.depth += 1;
        while let Some(first) = tokens.first() {
            self.handled += 1;
            if self.depth > MAX_DEPTH {
                let message = format!("macros and `#if` may nest {MAX_DEPTH} deep");
                return Err((Error::limit(message), first.span.start()));
            } else if self.handled > 4 * MAX_TOKENS || out.len() > MAX_TOKENS {
                return Err((too_many_tokens(), first.span.start()));
            }
            let taken = match first.class {
                Class::Directive => self.directive(tokens, out)?,
                Class::Name => self.replace(tokens, out)?,
                _ => 0,
            };
            out.extend((taken == 0).then_some(*first));
            tokens = &tokens[taken.max(1)..];
        }
        self.depth -= 1;
        Ok(())
    }

    fn directive(&mut self, tokens: &[Token<'a>], out: &mut Vec<Token<'a>>) -> Lexed<usize> {
        let directive = line(tokens);
        match (keyword(directive), directive.get(2..).unwrap_or(&[])) {
            ("if" | "ifdef" | "ifndef", _) => return self.conditional(tokens, out),
            ("define", [name, rest @ ..]) => {
                self.supposed.remove(name.text);
                let has_list = rest.first().is_some_and(|open| open.is("(") && !open.is_spaced);
                let close = rest.iter().position(|token| token.is(")")).filter(|_| has_list);
                let names = |close| {
                    rest[1..close].iter().filter(|t: &&Token<'a>| !t.is(",")).map(|t| t.text)
                };
                let parameters = close.map(|close| names(close).collect());
                let body = rest[close.map_or(0, |close| close + 1)..].to_vec();
                self.macros.insert(name.text, Rc::new(Macro { name: *name, parameters, body }));
            }
            ("undef", [name, ..]) => {
                self.macros.remove(name.text);
                self.supposed.remove(name.text);
                self.removed.insert(name.text);
            }
            // Within a statement, the other file holds a part of it.
            ("include", _) if out.last().is_some_and(|last| last.is_any(&[",", "{", "="])) => {
                let is_list = !out.last().is_some_and(|last| last.is("{"))
                    || out.iter().nth_back(1).is_some_and(|before| before.is_any(&["=", ",", "{"]));
                out.extend(is_list.then_some(symbol("#", directive[0])));
            }
            _ => {}
        }
        Ok(directive.len())
    }

    /// The macros are those of the arm that the compiler takes when it is given no flags. Where a
    /// flag could change that, arms of whole statements become an `if` on an unknown condition.
    fn conditional(&mut self, tokens: &[Token<'a>], out: &mut Vec<Token<'a>>) -> Lexed<usize> {
        let (arms, length) = arms(tokens);
        self.handled += length / 16;
        let span = tokens[0].span.to(tokens[length - 1].span);
        let mut truths = Vec::new();
        for arm in &arms {
            if truths.last().is_none_or(|truth: &Truth| truth.value == 0) {
                truths.push(self.truth(arm, span)?);
            }
        }
        let default = truths.iter().position(|truth| truth.value != 0);
        let Some(doubt) = truths.iter().position(|truth| !truth.is_sure) else {
            default.map_or(Ok(()), |k| self.run(arms[k].body, out))?;
            return Ok(length);
        };
        let directive = arms[doubt].directive;
        let condition = directive[0].span.to(directive[directive.len() - 1].span);
        let is_statements =
            ends_statement(out.last()) && arms.iter().all(|arm| holds_statements(arm.body));
        let defined: Vec<Vec<&'a str>> = arms.iter().map(|arm| defined_in(arm.body)).collect();
        if !is_statements || defined.iter().filter(|names| !names.is_empty()).count() > 1 {
            self.suppositions.push(Supposition { span, condition });
        }
        if is_statements {
            self.as_choice(&arms, &defined, default, condition, out)?;
            // So that a real `else` behind it finds no `if` here.
            out.push(symbol(";", tokens[length - 1]));
        } else if let Some(k) = default {
            self.run(arms[k].body, out)?;
        }
        self.supposed.extend(defined.concat().into_iter().map(|name| (name, condition)));
        Ok(length)
    }

    /// Each arm sees its own macros, and only those of the `default` one last.
    fn as_choice(
        &mut self,
        arms: &[Arm<'_, 'a>],
        defined: &[Vec<&'a str>],
        default: Option<usize>,
        condition: Span,
        out: &mut Vec<Token<'a>>,
    ) -> Lexed<()> {
        let mut lasting = Vec::new();
        for (k, arm) in arms.iter().enumerate() {
            let at = Token { span: condition, ..arm.directive[0] };
            let words: &[&str] = match keyword(arm.directive) {
                "else" => &["else", "#{"],
                _ if k == 0 => &["if", "(", "#", ")", "#{"],
                _ => &["else", "if", "(", "#", ")", "#{"],
            };
            out.extend(words.iter().map(|word| symbol(word, at)));
            let before = self.meanings(&defined[k]);
            self.run(arm.body, out)?;
            out.push(symbol("}", at));
            if default == Some(k) {
                lasting = self.meanings(&defined[k]);
            }
            self.restore(before);
        }
        self.restore(lasting);
        Ok(())
    }

    fn meanings(&self, names: &[&'a str]) -> Vec<(&'a str, Option<Rc<Macro<'a>>>)> {
        names.iter().map(|&name| (name, self.macros.get(name).cloned())).collect()
    }

    fn restore(&mut self, meanings: Vec<(&'a str, Option<Rc<Macro<'a>>>)>) {
        for (name, meaning) in meanings {
            match meaning {
                Some(meaning) => self.macros.insert(name, meaning),
                None => self.macros.remove(name),
            };
        }
    }

    /// The condition of an arm of the conditional at `span`.
    fn truth(&mut self, arm: &Arm<'_, 'a>, span: Span) -> Lexed<Truth> {
        let words = arm.directive.get(2..).unwrap_or(&[]);
        let guesses = words.iter().filter_map(|word| self.supposed.get(word.text));
        self.suppositions.extend(guesses.map(|&condition| Supposition { span, condition }));
        match (keyword(arm.directive), words) {
            ("else", _) => return Ok(Truth { value: 1, is_sure: true }),
            ("ifdef" | "elifdef", [name, ..]) => return Ok(self.is_defined(name.text)),
            ("ifndef" | "elifndef", [name, ..]) => {
                let Truth { value, is_sure } = self.is_defined(name.text);
                let is_guard = defined_in(arm.body.get(..3).unwrap_or(&[])) == [name.text];
                return Ok(Truth { value: 1 - value, is_sure: is_sure || is_guard });
            }
            _ => {}
        }
        // The name behind `defined` is not replaced.
        let (mut expanded, mut rest) = (Vec::new(), words);
        while let Some(k) = rest.iter().position(|word| word.is("defined")) {
            let name = (k + 1..rest.len()).find(|&j| rest[j].is_name()).unwrap_or(k);
            self.run(&rest[..k], &mut expanded)?;
            expanded.extend(&rest[k..=name]);
            rest = &rest[name + 1..];
        }
        self.run(rest, &mut expanded)?;
        Ok(conditions::evaluate(&expanded, &|name| self.is_defined(name)))
    }

    /// Only a name that the file says nothing of is taken for a flag.
    fn is_defined(&self, name: &str) -> Truth {
        let is_defined = self.macros.contains_key(name);
        let is_sure = is_defined || self.removed.contains(name) || self.supposed.contains_key(name);
        Truth { value: is_defined.into(), is_sure }
    }

    /// How many tokens a macro at the start took; 0 if there is none.
    fn replace(&mut self, tokens: &[Token<'a>], out: &mut Vec<Token<'a>>) -> Lexed<usize> {
        let name = tokens[0];
        let Some(found) =
            self.macros.get(name.text).filter(|_| !self.active.contains(&name.text)).cloned()
        else {
            return Ok(0);
        };
        let (mut values, mut length) = (Vec::new(), 1);
        if found.parameters.is_some() {
            let Some(found) = arguments(tokens) else { return Ok(0) };
            length = found.1;
            for argument in found.0 {
                let mut value = Vec::new();
                self.run(argument, &mut value)?;
                values.push(value);
            }
        }
        let (mut body, span) = (Vec::new(), name.span.to(tokens[length - 1].span));
        for (k, token) in found.body.iter().enumerate() {
            let parameter = found.parameters.iter().flatten().position(|known| token.is(known));
            let follows_number =
                |body: &[Token<'a>]| body.last().is_some_and(|t| t.class == Class::Number);
            match parameter.and_then(|k| values.get(k)) {
                Some(value) => body.extend(value.iter().map(|token| Token { span, ..*token })),
                // `x##L` gives a literal its suffix.
                None if token.is("##")
                    && follows_number(&body)
                    && found
                        .body
                        .get(k + 1)
                        .is_some_and(|t| t.is_any(&["L", "l", "Q", "q", "F", "f"])) => {}
                None if k > 0 && found.body[k - 1].is("##") && follows_number(&body) => {}
                None => body.push(Token { span, ..*token }),
            }
            if body.len() > MAX_TOKENS {
                return Err((too_many_tokens(), span.start()));
            }
        }
        body.iter_mut()
            .enumerate()
            .for_each(|(k, token)| token.starts_line = k == 0 && name.starts_line);
        self.active.push(name.text);
        self.run(&body, out)?;
        self.active.pop();
        Ok(length)
    }
}

/// The arms of the conditional at the start, and how many tokens it takes.
fn arms<'t, 'a>(tokens: &'t [Token<'a>]) -> (Vec<Arm<'t, 'a>>, usize) {
    let (mut starts, mut depth, mut end) = (Vec::new(), 0, tokens.len());
    for k in 0..tokens.len() {
        let word = keyword(&tokens[k..]);
        depth += i32::from(word.starts_with("if"));
        if depth == 1 && (word.starts_with("if") || word.starts_with("el")) {
            starts.push(k);
        }
        depth -= i32::from(word == "endif");
        if depth == 0 {
            end = k;
            break;
        }
    }
    let arm = |(&start, &stop): (&usize, &usize)| {
        let (directive, body) = tokens[start..stop].split_at(line(&tokens[start..stop]).len());
        Arm { directive, body }
    };
    let arms = starts.iter().zip(starts.iter().skip(1).chain([&end])).map(arm).collect();
    (arms, if end < tokens.len() { end + line(&tokens[end..]).len() } else { end })
}

/// The names that are defined or removed in these lines.
fn defined_in<'a>(body: &[Token<'a>]) -> Vec<&'a str> {
    let lines = body.windows(3).filter(|line| matches!(keyword(line), "define" | "undef"));
    lines.map(|line| line[2].text).collect()
}

fn holds_statements(body: &[Token<'_>]) -> bool {
    let mut in_directive = false;
    let code = body.iter().filter(|token| {
        in_directive = token.class == Class::Directive || (in_directive && !token.starts_line);
        !in_directive
    });
    let (mut depth, mut last) = (0, None);
    for token in code {
        depth += i32::from(token.is_any(&["(", "{"])) - i32::from(token.is_any(&[")", "}"]));
        if depth < 0
            || (depth == 0 && token.is_any(&["case", "default"]))
            || (last.is_none() && token.is_any(&["else", "{"]))
        {
            return false;
        }
        last = Some(token);
    }
    depth == 0 && last.is_none_or(|last| last.is_any(&[";", "}"]))
}

/// The arguments behind the name at the start, and how many tokens the call takes.
fn arguments<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<(Vec<&'t [Token<'a>]>, usize)> {
    tokens.get(1).filter(|open| open.is("("))?;
    let (mut found, mut start, mut depth) = (Vec::new(), 2, 0);
    for (k, token) in tokens.iter().enumerate().skip(1).take(50_000) {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        if depth == 0 || (depth == 1 && token.is(",")) {
            found.push(&tokens[start..k]);
            start = k + 1;
        }
        if depth == 0 {
            return Some((found, k + 1));
        }
    }
    None
}
