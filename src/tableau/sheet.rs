//! The coefficients of a method as they are written, in any form.

use super::array::Array;
use super::part::{Form, Part, Position, Role, Section};

/// Sorted by part. A vector is one row, and matrices are filled up with zeros.
#[derive(Clone, Debug)]
pub(crate) struct Sheet<T>(Vec<(Part, Vec<Vec<T>>)>);

impl<T> Sheet<T> {
    /// The blocks are those of one form, and have the parts that it requires.
    pub fn new(mut blocks: Vec<(Part, Vec<Vec<T>>)>) -> Self {
        blocks.sort_by_key(|(part, _)| *part);
        Self(blocks)
    }

    /// The first, if there are two.
    pub fn section(&self) -> Section {
        self.0[0].0.section
    }

    pub fn sections(&self) -> Vec<Section> {
        if self.form() == Form::Additive { Section::HALVES.into() } else { vec![self.section()] }
    }

    pub fn form(&self) -> Form {
        self.section().form()
    }

    /// A Butcher tableau with nothing beside it.
    pub fn is_plain(&self) -> bool {
        self.form() == Form::Butcher && self.rows(Part::DENSE).is_none()
    }

    pub fn stages(&self) -> usize {
        self.vector(self.section().part(Role::B)).map_or(self.0[0].1.len(), Vec::len)
    }

    pub fn blocks(&self) -> impl Iterator<Item = (Part, &Vec<Vec<T>>)> {
        self.0.iter().map(|(part, rows)| (*part, rows))
    }

    pub fn rows(&self, part: Part) -> Option<&Vec<Vec<T>>> {
        self.blocks().find(|(own, _)| *own == part).map(|(_, rows)| rows)
    }

    pub fn vector(&self, part: Part) -> Option<&Vec<T>> {
        self.rows(part)?.first()
    }

    /// Those of a vector, and none if it is absent.
    pub fn entries_of(&self, part: Part) -> &[T] {
        self.vector(part).map_or(&[], Vec::as_slice)
    }

    /// b̂ or the error weights, under the role that they would have in a Butcher tableau.
    pub fn embedded(&self, section: Section) -> Option<(Part, &Vec<T>)> {
        [Part::B_HAT, Part::B_ERROR]
            .into_iter()
            .find_map(|part| Some((part, self.vector(section.part(part.role))?)))
    }

    pub fn iter(&self) -> impl Iterator<Item = (Position, &T)> {
        self.blocks().flat_map(|(part, rows)| {
            let rows = rows.iter().enumerate();
            rows.flat_map(move |(row, line)| {
                line.iter().enumerate().map(move |(column, x)| (Position { part, row, column }, x))
            })
        })
    }

    /// `position` comes from [`Self::iter`].
    pub fn at(&self, position: Position) -> &T {
        &self.0[self.0.partition_point(|(part, _)| *part < position.part)].1[position.row]
            [position.column]
    }

    pub fn at_mut(&mut self, position: Position) -> &mut T {
        let block = self.0.partition_point(|(part, _)| *part < position.part);
        &mut self.0[block].1[position.row][position.column]
    }

    pub fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> Sheet<U> {
        self.map_placed(|_, x| f(x))
    }

    /// Stops at the first error.
    pub fn try_map<U, E>(
        &self,
        mut f: impl FnMut(Position, &T) -> Result<U, E>,
    ) -> Result<Sheet<U>, E> {
        let mut values =
            self.iter().map(|(at, x)| f(at, x)).collect::<Result<Vec<U>, E>>()?.into_iter();
        Ok(self.map(|_| values.next().expect("both go through the entries in order")))
    }

    pub fn map_placed<U>(&self, mut f: impl FnMut(Position, &T) -> U) -> Sheet<U> {
        let mut line = |part, row, line: &Vec<T>| {
            line.iter()
                .enumerate()
                .map(|(column, x)| f(Position { part, row, column }, x))
                .collect()
        };
        Sheet(
            self.blocks()
                .map(|(part, rows)| {
                    (part, rows.iter().enumerate().map(|(i, row)| line(part, i, row)).collect())
                })
                .collect(),
        )
    }
}

impl<T: Clone> Sheet<T> {
    pub fn butcher(array: &Array<T>) -> Self {
        let vectors = array.vectors().map(|(part, vector)| (part, vec![vector.clone()]));
        Self::new(vectors.chain([(Part::A, array.a.clone())]).collect())
    }

    /// The blocks for which `rename` gives a part, under that.
    pub fn renamed(&self, rename: impl Fn(Part) -> Option<Part>) -> Vec<(Part, Vec<Vec<T>>)> {
        self.blocks().filter_map(|(part, rows)| Some((rename(part)?, rows.clone()))).collect()
    }

    /// With these blocks besides its own.
    pub fn with(mut self, blocks: Vec<(Part, Vec<Vec<T>>)>) -> Self {
        self.0.extend(blocks);
        Self::new(self.0)
    }

    /// One half of a pair, by itself.
    pub fn half(&self, section: Section) -> Self {
        Self::new(
            self.renamed(|part| {
                (part.section == section).then_some(Section::Plain.part(part.role))
            }),
        )
    }

    /// The parts of a section as they stand, without conversion.
    pub fn array(&self, section: Section) -> Array<T> {
        Array {
            a: self.rows(section.part(Role::A)).cloned().unwrap_or_default(),
            b: self.vector(section.part(Role::B)).cloned().unwrap_or_default(),
            embedded: self.embedded(section).map(|(part, weights)| (part, weights.clone())),
            c: self.vector(section.part(Role::C)).cloned(),
        }
    }
}
