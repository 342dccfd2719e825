//! What the user can say about the board around the chips.

use ledscope_model::{Electrical, Part};
use ledscope_wave::printable;

use crate::base::error::Error;

/// What the power estimate needs to know of the board.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Board {
    /// The resistor that sets the current.
    pub rext_ohm: Option<f64>,
    /// The LEDs' supply.
    pub vled: Option<f64>,
    /// The forward voltage of what hangs on one output.
    pub vf: Option<f64>,
    /// One of the part's packages; the one that runs hottest if left out.
    pub package: Option<String>,
    /// The air's temperature in °C; 25 if left out.
    pub ambient_c: Option<f64>,
}

/// One of a part's packages.
pub(crate) struct Package<'a> {
    pub name: &'a str,
    /// The thermal resistance from the junction to the air.
    pub c_per_w: f64,
}

impl Board {
    /// Fails if the estimate cannot be made for this part.
    pub fn validate(&self, part: &Part) -> Result<(), Error> {
        let wrong = |message: &str| Err(Error::new(printable(message)));
        if self.rext_ohm.is_none() {
            if self.vled.is_some() || self.vf.is_some() {
                return wrong("--vled and --vf need --rext");
            }
            return Ok(());
        }
        let given = [self.rext_ohm, self.vled, self.vf];
        if given.into_iter().flatten().any(|value| value <= 0.0) {
            return wrong("--rext, --vled and --vf must be above zero");
        }
        let Some(electrical) = &part.electrical else {
            return wrong(&format!(
                "the {} has no R-EXT table, so --rext cannot be used",
                part.name
            ));
        };
        if self.vled.is_some() != self.vf.is_some() {
            return wrong("give --vled and --vf together");
        }
        if self.package.is_some() && self.package_among(electrical).is_none() {
            let names: Vec<_> = electrical.package_c_per_w.keys().cloned().collect();
            return wrong(&format!(
                "the {} comes in these packages: {}",
                part.name,
                names.join(", ")
            ));
        }
        Ok(())
    }

    /// The package that the user named, or else the one that runs hottest.
    pub(crate) fn package_among<'a>(&self, electrical: &'a Electrical) -> Option<Package<'a>> {
        let plain = |name: &str| name.to_lowercase().replace(['-', '_', ' '], "");
        let wanted = self.package.as_deref().map(plain);
        electrical
            .package_c_per_w
            .iter()
            .map(|(name, &c_per_w)| Package { name, c_per_w })
            .filter(|package| wanted.is_none() || wanted == Some(plain(package.name)))
            .max_by(|a, b| a.c_per_w.total_cmp(&b.c_per_w))
    }
}
