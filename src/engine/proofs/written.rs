//! A proof as it was written, and what its words mean under the definitions in force.

use rustc_hash::FxHashSet;

use super::ProofContext;
use super::standing::Proof;
use crate::engine::Env;
use crate::engine::algebra::recursion::{Chain, Reasons};
use crate::engine::algebra::{Axiom, Axioms, Op, Signature, Term, is_literal};
use crate::language::syntax::{Declared, Diagnostic, Expr, Name, Outcome, Parser, Source, closest};

#[derive(Clone)]
pub struct WrittenProof {
    /// Under which later proofs cite it.
    pub name: Option<Name>,
    pub start: Expr,
    pub links: Vec<(Expr, Citations)>,
    /// Whether the uses of A1, A2 and A5 must be steps too.
    pub is_strict: bool,
}

/// What follows `by`.
#[derive(Clone, Default)]
pub struct Citations {
    pub axioms: Axioms,
    pub lemmas: Vec<Declared>,
    /// The `X = p` of RSP.
    pub solution: Vec<[Expr; 2]>,
}

impl Citations {
    pub fn is_empty(&self) -> bool {
        self.axioms.is_empty() && self.lemmas.is_empty()
    }

    /// Whether a step with these can rest on earlier proofs.
    pub fn go_beyond_the_table(&self) -> bool {
        !self.lemmas.is_empty() || !Reasons::from(self.axioms).are_plain()
    }
}

impl WrittenProof {
    pub fn cites_rsp(&self) -> bool {
        self.links.iter().any(|(_, cited)| cited.axioms.contains(Axiom::Rsp))
    }

    /// The two sides, if this asks for a proof and does not give one.
    pub fn bare_equation(&self) -> Option<[&Expr; 2]> {
        let [(end, cited)] = self.links.as_slice() else { return None };
        cited.is_empty().then_some([&self.start, end])
    }
}

impl ProofContext<'_> {
    /// The call that `X` in `X = p` is.
    pub fn unknown(&mut self, name: &Expr, env: &mut Env) -> Outcome<u32> {
        match self.read_in(name, env)?.op() {
            Op::Call(call) if self.unfold(call)?.is_some() => Ok(call),
            _ => Diagnostic::new("expected a name that has an equation")
                .at(&name.span)
                .help("write the equations first, then `solution X = p`")
                .fail(),
        }
    }

    /// `own` is the name of the proof that cites.
    pub(super) fn read_reasons(
        &mut self,
        cited: &Citations,
        earlier: &[Proof],
        own: Option<Name>,
    ) -> Outcome<Reasons> {
        let mut reasons = Reasons::from(cited.axioms);
        for lemma in &cited.lemmas {
            match self.law(lemma.name)? {
                Some(_) => reasons.laws.push(lemma.name),
                None => reasons.lemmas.push(lemma_number(lemma, earlier, own, self)?),
            }
        }
        let mut names = FxHashSet::default();
        for [name, process] in &cited.solution {
            let call = self.unknown(name, &mut Env::default()).map_err(|fault| {
                let error = fault.into_diagnostic();
                Diagnostic { helps: vec!["write `RSP(NAME = PROCESS, …)`".to_string()], ..error }
            })?;
            if !names.insert(call) {
                return Diagnostic::new("this name has a process already").at(&name.span).fail();
            }
            reasons.solution.push((call, self.read(process)?));
        }
        Ok(reasons)
    }

    pub(super) fn read_chain(
        &mut self,
        written: &WrittenProof,
        earlier: &[Proof],
    ) -> Outcome<Chain> {
        let mut chain = Chain { start: self.read(&written.start)?, links: Vec::new() };
        for (term, cited) in &written.links {
            chain.links.push((self.read(term)?, self.read_reasons(cited, earlier, written.name)?));
        }
        Ok(chain)
    }

    /// The first and the last term of a proof, as they are written.
    pub(super) fn ends(&mut self, proof: &WrittenProof) -> Outcome<[Term; 2]> {
        let last = proof.links.last().map_or(&proof.start, |(last, _)| last);
        Ok([self.read(&proof.start)?, self.read(last)?])
    }

    /// The first step of a correct chain that leaves a use of A1, A2 or A5 unsaid.
    pub(super) fn first_loose_step(
        &mut self,
        chain: &Chain,
        earlier: &[Proof],
    ) -> Outcome<Option<usize>> {
        let mut before = &chain.start;
        for (step, (after, reasons)) in chain.links.iter().enumerate() {
            let mut equations = Vec::new();
            for &lemma in &reasons.lemmas {
                equations.push(self.ends(earlier[lemma].written())?);
            }
            for &law in &reasons.laws {
                equations.extend(
                    self.equations_for(law, &[before, after])?.into_iter().map(|it| it.sides),
                );
            }
            if !is_literal([before, after], reasons.axioms, &equations, self)? {
                return Ok(Some(step));
            }
            before = after;
        }
        Ok(None)
    }

    /// The statement that a chain would be, so that it can be checked again.
    pub(super) fn write_chain(
        &mut self,
        name: Option<Name>,
        chain: &Chain,
        earlier: &[Proof],
    ) -> Outcome<WrittenProof> {
        let parser = |text: &str| Parser::new(Source::new(text));
        let start = parser(&self.text(&chain.start)).expression()?;
        let mut links = Vec::new();
        for (term, reasons) in &chain.links {
            let mut cited = Citations { axioms: reasons.axioms, ..Citations::default() };
            let lemmas = reasons.lemmas.iter().filter_map(|&lemma| earlier[lemma].name());
            for lemma in reasons.laws.iter().copied().chain(lemmas) {
                cited.lemmas.push(parser(lemma.as_str()).name("a lemma")?);
            }
            for (name, process) in &reasons.solution {
                let sides = [self.name(*name), self.text(process)];
                cited
                    .solution
                    .push([parser(&sides[0]).expression()?, parser(&sides[1]).expression()?]);
            }
            links.push((parser(&self.text(term)).expression()?, cited));
        }
        Ok(WrittenProof { name, start, links, is_strict: false })
    }
}

/// A name means the last proof that had it.
fn lemma_number(
    lemma: &Declared,
    earlier: &[Proof],
    own: Option<Name>,
    context: &ProofContext,
) -> Outcome<usize> {
    let name = lemma.name;
    let error = match earlier.iter().rposition(|proof| proof.name() == Some(name)) {
        Some(number) if earlier[number].theorem(context).is_some() => return Ok(number),
        Some(_) => Diagnostic::new(format!("the proof of `{name}` no longer holds"))
            .note("the definitions have changed since it was checked")
            .help("prove it again"),
        None if own == Some(name) => Diagnostic::new(format!("`{name}` cannot cite itself")).note(
            "you can cite a lemma only after it is proved; to reason about recursion, use RSP",
        ),
        None => {
            let error = Diagnostic::new(format!("there is no axiom `{name}`"));
            let names = earlier.iter().filter_map(|proof| Some(proof.name()?.as_str()));
            match closest(name.as_str(), names.clone()).or(names.clone().next_back()) {
                Some(other) => error
                    .note(format!("nor has a lemma of that name been proved, as `{other}` has")),
                None => error,
            }
            .help("`axioms` lists them")
        }
    };
    error.at(&lemma.span).fail()
}
