// The peer for floats: serde_json and serde_cbor drive each other, with no values in between.
// It takes only numbers and arrays.
//
//   serde-peer json-to-cbor|cbor-to-json MILLISECONDS < input
//
// It prints the microseconds per conversion. With 0 milliseconds it writes the output instead.
use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde::ser::{self, Serialize, SerializeSeq, Serializer};
use std::cell::Cell;
use std::io::{Read, Write};
use std::time::Instant;

/// Writes whatever it visits.
struct Forward<S>(S);

impl<'de, S: Serializer> Visitor<'de> for Forward<S> {
    type Value = S::Ok;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a number or an array")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<S::Ok, E> {
        self.0.serialize_i64(value).map_err(E::custom)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<S::Ok, E> {
        self.0.serialize_u64(value).map_err(E::custom)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<S::Ok, E> {
        self.0.serialize_f64(value).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<S::Ok, A::Error> {
        let mut array = self.0.serialize_seq(elements.size_hint()).map_err(de::Error::custom)?;
        while elements.next_element_seed(Element(&mut array))?.is_some() {}
        array.end().map_err(de::Error::custom)
    }
}

struct Element<'a, S>(&'a mut S);

impl<'de, S: SerializeSeq> DeserializeSeed<'de> for Element<'_, S> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        self.0.serialize_element(&Unread(Cell::new(Some(reader)))).map_err(de::Error::custom)
    }
}

/// An item that is read when it is to be written.
struct Unread<D>(Cell<Option<D>>);

impl<'de, D: Deserializer<'de>> Serialize for Unread<D> {
    fn serialize<S: Serializer>(&self, writer: S) -> Result<S::Ok, S::Error> {
        self.0.take().unwrap().deserialize_any(Forward(writer)).map_err(ser::Error::custom)
    }
}

fn convert(is_from_json: bool, input: &[u8], output: &mut Vec<u8>) {
    output.clear();
    if is_from_json {
        let mut writer = serde_cbor::Serializer::new(output);
        serde_json::Deserializer::from_slice(input).deserialize_any(Forward(&mut writer)).unwrap();
    } else {
        let mut writer = serde_json::Serializer::new(output);
        serde_cbor::Deserializer::from_slice(input).deserialize_any(Forward(&mut writer)).unwrap();
    }
}

fn main() {
    let args: Vec<String> = std::env::args().collect();
    let is_from_json = args[1] == "json-to-cbor";
    let seconds = args[2].parse::<f64>().unwrap() / 1e3;
    let (mut input, mut output) = (Vec::new(), Vec::new());
    std::io::stdin().read_to_end(&mut input).unwrap();
    convert(is_from_json, &input, &mut output);
    if seconds == 0.0 {
        return std::io::stdout().write_all(&output).unwrap();
    }
    // The process is new, so it warms up for as long as it is timed.
    let mut microseconds = 0.0;
    for _ in 0..2 {
        let start = Instant::now();
        let mut calls = 0.0;
        while start.elapsed().as_secs_f64() < seconds {
            convert(is_from_json, &input, &mut output);
            calls += 1.0;
        }
        microseconds = 1e6 * start.elapsed().as_secs_f64() / calls;
    }
    print!("{microseconds}");
}
