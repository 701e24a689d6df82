use airtime_formats::Nodes;
use airtime_radio::{Propagation, Radio, Signals};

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
}

impl Network {
    /// A network whose signals follow from its positions. Only shadowing uses the seed.
    ///
    /// # Errors
    /// If the nodes have no positions or the radio is not valid.
    pub fn modelled(
        nodes: Nodes,
        radio: Radio,
        propagation: Propagation,
        seed: u64,
    ) -> Result<Self, Error> {
        let positions = nodes.positions().ok_or(Error::NoPositions)?;
        let signals = Signals::modelled(&radio, positions, propagation, seed)?;
        Ok(Self { nodes, radio, signals, model: Some((propagation, seed)) })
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
        Ok(Self { nodes, radio, signals, model: None })
    }

    /// The nodes.
    pub fn nodes(&self) -> &Nodes {
        &self.nodes
    }

    /// The radio of every node.
    pub fn radio(&self) -> &Radio {
        &self.radio
    }

    /// The signals among the nodes.
    pub fn signals(&self) -> &Signals {
        &self.signals
    }
}
