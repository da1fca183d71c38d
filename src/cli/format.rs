//! What qlayer has to know about the formats of `-T`.

/// As given to `-T`: a name, and perhaps a renderer, as in `svg:cairo`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Format<'a>(pub &'a str);

impl Format<'_> {
    fn name(self) -> String {
        self.0.split(':').next().unwrap_or_default().to_ascii_lowercase()
    }

    fn is_one_of(self, names: &[&str]) -> bool {
        names.contains(&self.name().as_str())
    }

    /// It is DOT again, so it may take the place of its source.
    pub fn is_dot(self) -> bool {
        self.is_one_of(&["dot", "gv", "canon", "xdot", "xdot1.2", "xdot1.4"])
    }

    fn is_json(self) -> bool {
        self.is_one_of(&["json", "json0", "dot_json", "xdot_json"])
    }

    /// It lists the nodes and edges with their places. It has no use for qlayer's subgraphs and invisible edges.
    pub fn is_listing(self) -> bool {
        self.is_one_of(&["json", "json0", "plain", "plain-ext"])
    }

    /// It is the layered graph itself, which dot or `--like` may lay out again. So an upward edge can keep its ends
    /// only if it is freed.
    pub fn is_layered_graph(self) -> bool {
        self.is_dot() || self.is_json() && !self.is_listing()
    }

    /// Whether there are formats, and all are bitmaps or their maps.
    pub fn are_bitmaps(formats: &[String]) -> bool {
        let names = ["png", "jpg", "jpeg", "jpe", "gif", "bmp", "tif", "tiff", "webp", "cmapx", "cmapx_np", "imap"];
        !formats.is_empty() && formats.iter().all(|format| Format(format).is_one_of(&names))
    }

    pub fn is_pdf(self) -> bool {
        self.is_one_of(&["pdf"])
    }

    /// A link in it leads from the file itself.
    pub fn has_links(self) -> bool {
        self.is_one_of(&["svg", "svgz", "pdf"])
    }

    pub fn is_postscript(self) -> bool {
        self.is_one_of(&["ps", "ps2"]) && self.is_dots_own()
    }

    /// Other renderers, such as cairo, write shapes without their names.
    fn is_dots_own(self) -> bool {
        !self.0.split(':').skip(1).any(|renderer| ["cairo", "lasi", "quartz", "gdiplus"].contains(&renderer))
    }

    pub fn can_be_read_by_like(self) -> bool {
        self.is_dot() || self.is_one_of(&["svg", "svgz", "svg_inline"]) && self.is_dots_own()
    }

    /// Whether the output for several graphs, one after the other, is still valid. JSON documents can follow each
    /// other in a pipe, but not in a file.
    pub fn holds_several_graphs(self, is_file: bool) -> bool {
        let is_part_of_a_page = self.is_one_of(&["cmap", "cmapx", "cmapx_np", "svg_inline"]);
        let is_for_a_screen = self.is_one_of(&["x11", "xlib", "gtk", "kitty", "kittyz"]) || self.0.starts_with("vt");
        match self.is_json() {
            true => !is_file,
            false => self.is_dot() || self.is_listing() || self.is_postscript() || is_part_of_a_page || is_for_a_screen,
        }
    }

    /// The format of which this is the gzipped form.
    pub fn uncompressed(self) -> Option<&'static str> {
        [("svgz", "svg"), ("vmlz", "vml")].into_iter().find(|(name, _)| self.name() == *name).map(|(_, plain)| plain)
    }
}
