//! A story's proofs as Graphviz and TikZ drawings.

use super::story::{Node, Story};

/// One fill for each group, pale enough for black text. The group is also written out.
const FILLS: [&str; 6] = ["#cfe5f7", "#fbdfb5", "#c7ebdc", "#f1d3e5", "#f7f2b8", "#ddd8f3"];

/// The measures of a TikZ drawing in `em`, so that it scales with the type.
const LETTER_WIDTH: f32 = 0.5;
const LINE_HEIGHT: f32 = 1.3;
const GAP: f32 = 1.2;
const COLUMN_GAP: f32 = 4.0;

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

    /// One proof as a `tikzpicture`, which needs only the package `tikz`.
    ///
    /// Proofs count from 0, in the order of the story. By default it is the last, with the labels.
    pub fn to_tikz(&self, proof: Option<usize>) -> String {
        let scene = proof.or(self.nodes.last().map(|node| node.scene));
        let nodes: Vec<usize> =
            (0..self.nodes.len()).filter(|&id| Some(self.nodes[id].scene) == scene).collect();
        let mut tikz = String::from(
            "\\begin{tikzpicture}[x=1em, y=-1em, every node/.style={draw, align=left, anchor=west}]\n",
        );
        if nodes.is_empty() {
            tikz += "  \\node {The proof is too large to draw.};\n";
        }
        let places = self.lay_out(&nodes);
        for &id in &nodes {
            let (node, [x, y]) = (&self.nodes[id], places[id]);
            let mut lines = vec![format!(
                "\\textbf{{{}}} {}: ${}$",
                node.name,
                self.group(node),
                math(&node.text)
            )];
            lines.extend(
                (1..)
                    .zip(&node.labels)
                    .map(|(cut, label)| format!("$I_{{{cut}}} = {}$", math(label))),
            );
            let fill = match node.group {
                None => "rounded corners, fill=white",
                Some(group) if group % 2 == 1 => "fill=blue!15",
                Some(_) => "fill=orange!25",
            };
            let border = if node.marked.is_some() { "thick" } else { "dashed" };
            tikz += &format!(
                "  \\node[{fill}, {border}] (n{id}) at ({x:.1}, {y:.1}) {{{}}};\n",
                lines.join(" \\\\ ")
            );
        }
        for &id in &nodes {
            for other in &self.nodes[id].antecedents {
                tikz += &format!(
                    "  \\draw[->, gray] (n{other}.east) to[out=0, in=180] (n{id}.west);\n"
                );
            }
        }
        tikz + "\\end{tikzpicture}\n"
    }

    /// By node, its place: one column right of its antecedents, and as level with them as there is room.
    fn lay_out(&self, nodes: &[usize]) -> Vec<[f32; 2]> {
        let (mut places, mut is_placed) =
            (vec![[0.0; 2]; self.nodes.len()], vec![false; self.nodes.len()]);
        let (mut waiting, mut x) = (nodes.to_vec(), 0.0);
        while !waiting.is_empty() {
            let is_ready =
                |&id: &usize| self.nodes[id].antecedents.iter().all(|&other| is_placed[other]);
            let (column, rest): (Vec<usize>, Vec<usize>) = waiting.into_iter().partition(is_ready);
            assert!(!column.is_empty(), "a proof has no circles");
            let (mut free, mut letters) = (0.0, 0);
            for id in column {
                let Node { antecedents, labels, text, .. } = &self.nodes[id];
                let level = antecedents.iter().map(|&other| places[other][1]).sum::<f32>()
                    / antecedents.len().max(1) as f32;
                (places[id], is_placed[id]) = ([x, level.max(free)], true);
                free = places[id][1] + (1 + labels.len()) as f32 * LINE_HEIGHT + GAP;
                letters = labels
                    .iter()
                    .chain([text])
                    .map(|line| line.chars().count())
                    .fold(letters, usize::max);
            }
            x += (letters + "C10 G1: ".len()) as f32 * LETTER_WIDTH + COLUMN_GAP;
            waiting = rest;
        }
        places
    }
}

/// A formula in LaTeX's math mode.
fn math(formula: &str) -> String {
    let mut text = String::new();
    for piece in formula.split_inclusive([' ', '(', ')', '!']) {
        let word = piece.trim_end_matches([' ', '(', ')', '!']);
        match word {
            "" => {}
            "|" => text += "\\lor",
            "&" => text += "\\land",
            "true" => text += "\\top",
            "false" | "⊥" => text += "\\bot",
            name => {
                let name = name
                    .replace('{', "\\{")
                    .replace('}', "\\}")
                    .replace('_', "\\_")
                    .replace(['′', '’'], "'");
                let stem = name.trim_end_matches('\'');
                text += &format!("\\textit{{{stem}}}{}", &name[stem.len()..]);
            }
        }
        text += &piece[word.len()..].replace('!', "\\lnot ");
    }
    text
}
