//! A story as text, as Graphviz and as JSON.

use std::fmt;

use serde_json::{Value, json};

use super::story::{Node, Story};

/// One fill for each group, pale enough for black text. The group is also written out.
const FILLS: [&str; 6] = ["#cfe5f7", "#fbdfb5", "#c7ebdc", "#f1d3e5", "#f7f2b8", "#ddd8f3"];

impl fmt::Display for Story {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for node in self.nodes.iter().filter(|node| node.scene == 0 && node.group.is_some()) {
            writeln!(out, "{:>4}  {}: {}", node.name, self.group(node), node.text)?;
        }
        let mut stage = "";
        for (number, step) in (1..).zip(&self.steps) {
            if std::mem::replace(&mut stage, step.stage) != step.stage {
                writeln!(out, "\n== {stage} ==")?;
            }
            writeln!(out, "{number:>3}. {}", step.text)?;
            step.details.iter().try_for_each(|detail| writeln!(out, "     {detail}"))?;
        }
        if !self.systems.is_empty() {
            writeln!(out, "\n== every system on this proof ==")?;
        }
        self.systems
            .iter()
            .try_for_each(|it| writeln!(out, "{:>16}  {}", it.system, it.formulas.join(";  ")))
    }
}

impl Story {
    fn group(&self, node: &Node) -> &str {
        node.group.map_or("", |group| &self.groups[group as usize - 1])
    }

    /// Each proof of the story as a Graphviz cluster. The core is bold, and dropped clauses are dashed.
    pub fn to_dot(&self) -> String {
        let quoted =
            |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let mut dot = String::from("digraph story {\n  node [shape=box];\n");
        if self.is_summary {
            dot += "  label=\"The proof is too large to draw.\";\n";
        }
        let nodes: Vec<(usize, &Node)> = self.nodes.iter().enumerate().collect();
        for scene in nodes.chunk_by(|a, b| a.1.scene == b.1.scene) {
            let number = scene[0].1.scene;
            let stage =
                self.steps.iter().rfind(|step| step.scene == number).map_or("", |step| step.stage);
            dot += &format!("  subgraph cluster_{number} {{\n    label=\"after {stage}\";\n");
            for &(id, node) in scene {
                let mut lines =
                    vec![format!("{} {}", node.name, self.group(node)), node.text.clone()];
                lines
                    .extend((1..).zip(&node.labels).map(|(cut, label)| format!("I{cut}: {label}")));
                let label =
                    lines.iter().map(|line| quoted(line.trim())).collect::<Vec<_>>().join("\\n");
                let fill =
                    node.group.map_or("white", |group| FILLS[(group as usize - 1) % FILLS.len()]);
                let style = if node.marked.is_some() { "bold" } else { "dashed" };
                dot += &format!(
                    "    n{id} [label=\"{label}\", style=\"filled,{style}\", fillcolor=\"{fill}\"];\n"
                );
                node.antecedents
                    .iter()
                    .for_each(|other| dot += &format!("    n{other} -> n{id};\n"));
            }
            dot += "  }\n";
        }
        dot + "}\n"
    }

    /// The whole record. The type `Story` of the JavaScript package describes it.
    pub fn to_json(&self) -> Value {
        let nodes = self.nodes.iter().map(|it| {
            json!({
                "scene": it.scene, "name": it.name, "clause": it.text, "group": it.group,
                "antecedents": it.antecedents, "labels": it.labels, "born": it.born,
                "justified": it.justified, "marked": it.marked, "dropped": it.dropped, "labelled": it.labelled,
            })
        });
        let steps = self.steps.iter().map(|it| {
            json!({
                "stage": it.stage, "scene": it.scene, "text": it.text, "details": it.details,
                "focus": it.focus, "trail": it.trail,
            })
        });
        let systems = self
            .systems
            .iter()
            .map(|it| json!({ "system": it.system, "formulas": it.formulas, "gates": it.gates }));
        let tables = self.tables.iter().map(|it| {
            let rows = it.rows.iter().map(|row| {
                json!({ "values": row.values, "a": row.possible[0], "b": row.possible[1], "systems": row.systems })
            });
            json!({ "cut": it.cut, "variables": it.variables, "rows": rows.collect::<Value>() })
        });
        json!({
            "status": if self.model.is_some() { "sat" } else { "unsat" },
            "summary": self.is_summary,
            "groups": self.groups,
            "formulas": self.formulas,
            "nodes": nodes.collect::<Value>(),
            "steps": steps.collect::<Value>(),
            "systems": systems.collect::<Value>(),
            "tables": tables.collect::<Value>(),
        })
    }
}
