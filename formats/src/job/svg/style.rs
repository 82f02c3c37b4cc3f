//! As much of the style of an element as decides its pen, and how freely it may move.

use svgtypes::Color;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Paint<'a> {
    None,
    Colour([u8; 4]),
    /// The element's `color`.
    Current,
    /// A gradient, a pattern, or something not understood.
    Other(&'a str),
}

const BLACK: Paint<'_> = Paint::Colour([0, 0, 0, 255]);

impl<'a> Paint<'a> {
    fn of(value: &'a str) -> Self {
        match value.parse() {
            Ok(Color { alpha: 0, .. }) => Self::None,
            Ok(Color { red, green, blue, alpha }) => Self::Colour([red, green, blue, alpha]),
            Err(_) if value.eq_ignore_ascii_case("none") => Self::None,
            Err(_) if value.eq_ignore_ascii_case("currentColor") => Self::Current,
            Err(_) => Self::Other(value),
        }
    }

    /// Its colour, if it has just one. No paint passes for black, which a plotter draws it in.
    pub fn rgb(self) -> Option<[u8; 3]> {
        match self {
            Self::Colour([red, green, blue, _]) => Some([red, green, blue]),
            Self::None => Some([0; 3]),
            Self::Current | Self::Other(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Style<'a> {
    stroke: Paint<'a>,
    /// `None` if nothing says, which fills with black.
    fill: Option<Paint<'a>>,
    colour: Paint<'a>,
    is_fill_clear: bool,
    pub width: &'a str,
    /// A bit each for dashes and the three markers.
    ornaments: u8,
    is_stroke_faded: bool,
    /// The form of its ends and of its corners.
    pub is_square: bool,
    pub is_round: bool,
    pub is_mitred: bool,
    pub mitre_limit: f64,
    pub is_invisible: bool,
    /// Whether it may be other than we read it.
    pub is_unresolved: bool,
    // The rest are not inherited.
    pub is_undisplayed: bool,
    pub is_non_scaling: bool,
    /// Whether it is drawn as one picture, which an opacity then changes.
    pub is_faded: bool,
    /// Whether it has a mask, or a clip that depends on its bounds.
    pub is_framed: bool,
    /// Whether a filter or a way of blending lets it change what lies around or under it.
    pub is_filtered: bool,
    pub clip: &'a str,
    pub has_geometry: bool,
}

impl<'a> Style<'a> {
    pub const INITIAL: Self = Self {
        stroke: Paint::None,
        fill: None,
        colour: BLACK,
        is_fill_clear: false,
        width: "1",
        ornaments: 0,
        is_stroke_faded: false,
        is_square: false,
        is_round: false,
        is_mitred: true,
        mitre_limit: 4.0,
        is_invisible: false,
        is_unresolved: false,
        is_undisplayed: false,
        is_non_scaling: false,
        is_faded: false,
        is_framed: false,
        is_filtered: false,
        clip: "none",
        has_geometry: false,
    };

    /// What a child begins with.
    pub fn inherited(&self) -> Self {
        let Self { is_undisplayed, is_non_scaling, is_faded, is_framed, is_filtered, clip, has_geometry, .. } =
            Self::INITIAL;
        Self { is_undisplayed, is_non_scaling, is_faded, is_framed, is_filtered, clip, has_geometry, ..*self }
    }

    fn resolve(&self, paint: Paint<'a>) -> Paint<'a> {
        if paint == Paint::Current { self.colour } else { paint }
    }

    pub fn stroke(&self) -> Paint<'a> {
        self.resolve(self.stroke)
    }

    pub fn fill(&self) -> Paint<'a> {
        if self.is_fill_clear { Paint::None } else { self.resolve(self.fill.unwrap_or(BLACK)) }
    }

    pub fn names_fill(&self) -> bool {
        self.fill.is_some()
    }

    pub fn has_dashes(&self) -> bool {
        self.ornaments & 1 != 0
    }

    pub fn has_markers(&self) -> bool {
        self.ornaments > 1
    }

    /// Whether two of its strokes would be darker where they cross, if they were elements of their own.
    pub fn is_translucent(&self) -> bool {
        self.is_faded || self.is_stroke_faded || matches!(self.stroke(), Paint::Colour([.., alpha]) if alpha < 255)
    }

    pub fn set(&mut self, name: &str, value: &'a str) {
        let value = value.trim();
        if value == "inherit" {
            return;
        }
        let mut ornament = |bits: u8| {
            self.ornaments = self.ornaments & !bits | if matches!(value, "none" | "0" | "") { 0 } else { bits }
        };
        let number = || value.parse::<f64>().ok();
        match name {
            "stroke-dasharray" => ornament(1),
            "marker-start" => ornament(2),
            "marker-mid" => ornament(4),
            "marker-end" => ornament(8),
            "marker" => ornament(14),
            "stroke" => self.stroke = Paint::of(value),
            "fill" => self.fill = Some(Paint::of(value)),
            "color" => self.colour = self.resolve(Paint::of(value)),
            "fill-opacity" => self.is_fill_clear = number() == Some(0.0),
            "stroke-width" => self.width = value,
            "visibility" => self.is_invisible = value != "visible",
            "display" => self.is_undisplayed = value == "none",
            "stroke-opacity" => self.is_stroke_faded = number() != Some(1.0),
            "stroke-linecap" => (self.is_square, self.is_round) = (value == "square", value == "round"),
            "stroke-linejoin" => self.is_mitred = !matches!(value, "round" | "bevel"),
            "stroke-miterlimit" => self.mitre_limit = number().unwrap_or(f64::INFINITY),
            "vector-effect" => self.is_non_scaling = value != "none",
            "opacity" => self.is_faded = number() != Some(1.0),
            "clip-path" => self.clip = value,
            "mask" | "mask-image" => self.is_framed |= value != "none",
            "filter" | "mix-blend-mode" => self.is_filtered |= !matches!(value, "none" | "normal"),
            "animation" | "animation-name" | "all" => self.is_unresolved |= value != "none",
            _ => return,
        }
        self.is_unresolved |= value.contains("var(") || matches!(value, "initial" | "unset" | "revert");
    }
}
