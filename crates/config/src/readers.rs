//! How each shape of value is read.

use crate::fields::{Field, Fields, Result, Shape};
use crate::shapes::{Choice, Flag, Name, Number, Numbers, Subtable, Text};

impl Shape for Flag {
    type Value<'a> = bool;

    fn read(self, field: Field) -> Result<bool> {
        field.flag()
    }
}

impl Shape for Text {
    type Value<'a> = &'a str;

    fn read<'a>(self, field: Field<'a>) -> Result<&'a str> {
        field.text()
    }
}

impl Shape for Name {
    type Value<'a> = String;

    fn read(self, field: Field) -> Result<String> {
        let name = field.text()?.trim().to_lowercase();
        if (1..=256).contains(&name.len()) && !name.contains(char::is_control) {
            Ok(name)
        } else {
            Err(field.must_be("a name of 1 to 256 bytes"))
        }
    }
}

impl Shape for Number {
    type Value<'a> = f32;

    fn read(self, field: Field) -> Result<f32> {
        field.number(self.0..=self.1)
    }
}

impl<const COUNT: usize> Shape for Numbers<COUNT> {
    type Value<'a> = [f32; COUNT];

    fn read(self, field: Field) -> Result<[f32; COUNT]> {
        let numbers = field.list().map(|element| element.number(self.0..=self.1)).collect::<Result<Vec<_>>>()?;
        numbers.try_into().map_err(|_| field.must_be(&format!("a list of {COUNT} numbers")))
    }
}

impl<T: Copy> Shape for Choice<T> {
    type Value<'a> = T;

    fn read(self, field: Field) -> Result<T> {
        field.word(&self.0())
    }
}

impl Shape for Subtable {
    type Value<'a> = Fields<'a>;

    fn read<'a>(self, field: Field<'a>) -> Result<Fields<'a>> {
        field.table(self.0)
    }
}
