//! The JSON Schemas, held to the readers and the writers.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use shoptune::internal::io::{self, Reading, Unit};
use shoptune::{Kind, Objective, Options};

use super::{BLOCKING, JOB_SHOP, LOTS, PARALLEL, PLANT, as_json, read, result_of};

/// The part of JSON Schema that the two files use.
struct Schema(Value);

impl Schema {
    fn problem() -> Self {
        Self(include_str!("../../../schema/problem.schema.json").parse().unwrap())
    }

    fn result() -> Self {
        Self(include_str!("../../../schema/result.schema.json").parse().unwrap())
    }

    fn allows(&self, rules: &Value, value: &Value) -> bool {
        let Some(keywords) = rules.as_object() else { return rules == true };
        let items = value.as_array().map_or(&[][..], Vec::as_slice);
        let mut entries = value.as_object().into_iter().flatten();
        let rules_of =
            |key: &str| rules["properties"].get(key).or(rules.get("additionalProperties"));
        entries.all(|(key, inner)| rules_of(key).is_none_or(|rules| self.allows(rules, inner)))
            && keywords.iter().all(|(keyword, rule)| {
                let mut listed = rule.as_array().into_iter().flatten();
                match keyword.as_str() {
                    "$ref" => {
                        self.allows(self.0.pointer(&rule.as_str().unwrap()[1..]).unwrap(), value)
                    }
                    "type" => rule == type_of(value),
                    "enum" => listed.any(|option| option == value),
                    "anyOf" => listed.any(|option| self.allows(option, value)),
                    "oneOf" => listed.filter(|option| self.allows(option, value)).count() == 1,
                    "required" => listed.all(|key| value.get(key.as_str().unwrap()).is_some()),
                    "items" => items.iter().all(|item| self.allows(rule, item)),
                    "minItems" => Some(items.len() as u64) >= rule.as_u64(),
                    "maxItems" => Some(items.len() as u64) <= rule.as_u64(),
                    "minimum" => value.as_i64() >= rule.as_i64(),
                    "maximum" => value.as_i64() <= rule.as_i64(),
                    "properties"
                    | "additionalProperties"
                    | "$schema"
                    | "$defs"
                    | "title"
                    | "description"
                    | "readOnly" => true,
                    other => panic!("this validator does not know {other}"),
                }
            })
    }

    fn accepts(&self, document: &Value) -> bool {
        self.allows(&self.0, document)
    }

    fn keys(&self) -> BTreeSet<String> {
        let lists = places(&self.0).into_iter().filter(|place| place.ends_with("/properties"));
        lists.flat_map(|place| keys(self.0.pointer(&place).unwrap())).collect()
    }
}

fn type_of(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(_) => "array",
        Value::Object(_) => "object",
    }
}

fn keys(value: &Value) -> Vec<String> {
    value.as_object().into_iter().flat_map(|object| object.keys().cloned()).collect()
}

/// The JSON pointer of every value in `value`.
fn places(value: &Value) -> Vec<String> {
    let indices = (0..value.as_array().map_or(0, Vec::len)).map(|index| index.to_string());
    let steps = indices.chain(keys(value)).map(|step| format!("/{step}"));
    let under = |step: String| {
        places(value.pointer(&step).unwrap()).into_iter().map(move |rest| format!("{step}{rest}"))
    };
    steps.flat_map(under).chain([String::new()]).collect()
}

fn changed(document: &Value, place: &str, change: impl FnOnce(&mut Value)) -> Value {
    let mut document = document.clone();
    change(document.pointer_mut(place).unwrap());
    document
}

/// Drops each key of `document`, adds one to each object, and gives each value a wrong type.
/// `refusal` is what the reader says. Returns the keys that the document has.
fn assert_agreement(
    schema: &Schema,
    document: &Value,
    refusal: fn(&Value) -> Option<String>,
) -> Vec<String> {
    assert!(schema.accepts(document) && refusal(document).is_none(), "{document}");
    let mut found = Vec::new();
    for place in places(document) {
        let value = document.pointer(&place).unwrap();
        found.extend(keys(value));
        // What is worked out from a plan is written, but never read.
        if place.starts_with("/solutions/0/costs") || place.starts_with("/solutions/0/stock") {
            continue;
        }
        for key in keys(value) {
            let less = changed(document, &place, |it| _ = it.as_object_mut().unwrap().remove(&key));
            let is_missed = refusal(&less).is_some_and(|cause| {
                ["missing key", "the key"].iter().any(|it| cause.contains(it))
            });
            assert_eq!(schema.accepts(&less), !is_missed, "without {place}/{key}");
        }
        let mut wrong = vec![changed(document, &place, |it| *it = json!(0.5))];
        wrong.extend(
            value.is_object().then(|| changed(document, &place, |it| it["extra"] = json!(true))),
        );
        for document in wrong {
            assert_eq!(
                schema.accepts(&document),
                refusal(&document).is_none(),
                "at {place}: {document}"
            );
        }
    }
    found
}

#[test]
fn the_problem_schema_agrees_with_the_reader_on_every_key() {
    let (schema, mut unseen) = (Schema::problem(), Schema::problem().keys());
    let refusal = |document: &Value| {
        io::read_problem(document.to_string().as_bytes(), &Reading::default())
            .err()
            .map(|it| it.to_string())
    };
    let zoned = r#"{"kind": "flow-shop", "zone": "Europe/Rome", "machines": [{"name": "M1"}], "jobs": [{"name": "A", "operations": [{"on": {"M1": 1}}]}]}"#;
    for text in [JOB_SHOP, PARALLEL, LOTS, PLANT, BLOCKING, zoned] {
        for key in assert_agreement(&schema, &text.parse().unwrap(), refusal) {
            unseen.remove(&key);
        }
        assert!(schema.accepts(&as_json(&read(text)).parse().unwrap()));
    }
    assert_eq!(unseen, BTreeSet::new());
}

#[test]
fn the_result_schema_agrees_with_the_reader_and_the_writer_on_every_key() {
    let (schema, mut unseen) = (Schema::result(), Schema::result().keys());
    let refusal = |document: &Value| {
        io::json::read_result(document.to_string().as_bytes()).err().map(|it| it.to_string())
    };
    let results =
        [JOB_SHOP, LOTS, PLANT, BLOCKING].map(|text| result_of(&read(text), &Options::default()));
    let rare = r#"{"objectives": ["makespan"], "dropped": 2, "zone": "Europe/Rome", "warnings": ["a guess"],
        "now": 5, "kept_setups": [{"machine": "M1", "family": "A", "start": 1, "end": 9}],
        "solutions": [{"values": [1], "sequence": ["A", "B"], "equivalents": [["B", "A"]]}]}"#;
    for text in results.iter().map(String::as_str).chain([rare]) {
        for key in assert_agreement(&schema, &text.parse().unwrap(), refusal) {
            assert!(schema.keys().contains(&key) || ["M1", "M2"].contains(&&*key), "{key}");
            unseen.remove(&key);
        }
    }
    assert_eq!(unseen, BTreeSet::new());
}

#[test]
fn the_schemas_list_every_kind_unit_and_objective() {
    let kinds: Value = Kind::ALL.iter().map(|kind| kind.name()).collect();
    let units: Value = Unit::ALL.iter().map(|unit| unit.name()).collect();
    let objectives: Value = Objective::ALL.iter().map(|objective| objective.name()).collect();
    for Schema(schema) in [Schema::problem(), Schema::result()] {
        let properties = &schema["properties"];
        assert_eq!((&properties["kind"]["enum"], &properties["unit"]["enum"]), (&kinds, &units));
    }
    assert_eq!(Schema::result().0["properties"]["objectives"]["items"]["enum"], objectives);
}
