use std::sync::Arc;

use airtime_formats::{Nodes, UrbanRecord};
use airtime_radio::{Propagation, Radio, Signals};
use airtime_urban::{City, Scene, trace};

use crate::Error;

pub(crate) const MEASURED: &str = "measured";

/// Named nodes, their radio, and the signals among them.
#[derive(Clone, Debug)]
pub struct Network {
    nodes: Nodes,
    radio: Radio,
    signals: Signals,
    /// The model and its seed, unless the signals were measured.
    pub(crate) model: Option<(Propagation, u64)>,
    pub(crate) urban: Option<UrbanRecord>,
    scene: Option<Arc<Scene>>,
}

impl Network {
    /// A network whose signals follow from its positions. Only shadowing uses the seed, and urban
    /// propagation is in the default downtown.
    ///
    /// # Errors
    /// If the nodes have no positions or the radio is not valid.
    pub fn modelled(
        nodes: Nodes,
        radio: Radio,
        propagation: Propagation,
        seed: u64,
    ) -> Result<Self, Error> {
        if propagation == Propagation::Urban {
            return Self::urban(nodes, radio, &City::default());
        }
        let positions = nodes.positions().ok_or(Error::NoPositions)?;
        let signals = Signals::modelled(&radio, positions, propagation, seed)?;
        Ok(Self {
            nodes,
            radio,
            signals,
            model: Some((propagation, seed)),
            urban: None,
            scene: None,
        })
    }

    /// A network whose signals are traced among buildings. Its results record the downtown and the
    /// number of reflections; with other settings changed, checking them takes the signals.
    ///
    /// # Errors
    /// If the nodes have no positions, a setting is not valid, or tracing is interrupted.
    pub fn urban(nodes: Nodes, radio: Radio, city: &City) -> Result<Self, Error> {
        let scene = city.scene()?;
        let signals =
            trace(&scene, &radio, nodes.positions().ok_or(Error::NoPositions)?, &city.tracing)?;
        let area = city.buildings.is_none().then_some(city.square_kilometers);
        let urban = Some(UrbanRecord::new(area, city.seed, city.tracing.reflections));
        Ok(Self {
            nodes,
            radio,
            signals,
            model: Some((Propagation::Urban, 0)),
            urban,
            scene: Some(scene),
        })
    }

    /// A network with signals from elsewhere. Checking its results takes the same signals.
    ///
    /// # Errors
    /// If the signals are for another number of nodes or the radio is not valid.
    pub fn measured(nodes: Nodes, radio: Radio, signals: Signals) -> Result<Self, Error> {
        radio.validate()?;
        if signals.node_count() != nodes.len() {
            return Err(Error::SignalCount { signals: signals.node_count(), nodes: nodes.len() });
        }
        Ok(Self { nodes, radio, signals, model: None, urban: None, scene: None })
    }

    /// The nodes.
    pub fn nodes(&self) -> &Nodes {
        &self.nodes
    }

    /// The radio of every node.
    pub fn radio(&self) -> &Radio {
        &self.radio
    }

    /// The buildings, under urban propagation.
    pub fn scene(&self) -> Option<&Scene> {
        self.scene.as_deref()
    }

    /// The signals among the nodes.
    pub fn signals(&self) -> &Signals {
        &self.signals
    }
}
