use std::sync::{Arc, Mutex, PoisonError};

use airtime_blueprint::Plan;
use airtime_conflict::{Airspace, ConflictError};
use airtime_deadline::Interrupt;
use airtime_formats::{Nodes, UrbanRecord};
use airtime_radio::{Build, Equipment, NodeId, Position, Propagation, Radio, Signals};
use airtime_terrain::{Ground, Terrain};
use airtime_urban::{City, Scene, trace};

use crate::error::Error;
use crate::hills;

pub(crate) const MEASURED: &str = "measured";
pub(crate) const GRAPH: &str = "graph";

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
    ground: Option<Ground>,
    /// The antennas' positions above sea level, if there is terrain.
    raised: Option<Vec<Position>>,
    /// How rays were traced, and what may interrupt the work on other bands' signals.
    tracing: airtime_urban::Settings,
    /// The signals of other bands that have been asked for, each with its radio.
    bands: Arc<Mutex<Vec<(Radio, Signals)>>>,
}

impl Network {
    /// A network whose signals follow from its positions. Only shadowing uses the seed. Urban
    /// propagation is in the default downtown, and terrain is a smooth earth.
    ///
    /// # Errors
    /// If the nodes have no positions or the radio is not valid.
    pub fn modelled(
        nodes: Nodes,
        radio: Radio,
        propagation: Propagation,
        seed: u64,
    ) -> Result<Self, Error> {
        match propagation {
            Propagation::Urban => return Self::urban(nodes, radio, &City::default()),
            Propagation::Terrain => {
                return Self::over_terrain(nodes, radio, None, &Interrupt::new());
            }
            _ => {}
        }
        let positions = nodes.positions().ok_or(Error::NoPositions)?;
        let signals = Signals::modelled(&radio, positions, propagation, seed)?;
        Ok(Self { model: Some((propagation, seed)), ..Self::measured(nodes, radio, signals)? })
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
        let model = Some((Propagation::Urban, 0));
        let tracing = city.tracing.clone();
        Ok(Self {
            model,
            urban,
            scene: Some(scene),
            tracing,
            ..Self::measured(nodes, radio, signals)?
        })
    }

    /// A network whose signals pass over `terrain`, or with none over a smooth earth. A node that has
    /// only a height above sea level gets its height above the terrain.
    ///
    /// # Errors
    /// If the nodes have no positions, or for terrain none in degrees; if a node or a path is off the
    /// terrain; or if `interrupt` is raised.
    pub fn over_terrain(
        mut nodes: Nodes,
        radio: Radio,
        terrain: Option<Arc<Terrain>>,
        interrupt: &Interrupt,
    ) -> Result<Self, Error> {
        nodes.positions().ok_or(Error::NoPositions)?;
        let ground = match terrain {
            Some(terrain) => Ground::new(terrain, nodes.projection().ok_or(Error::NoDegrees)?),
            None => Ground::smooth(),
        };
        let elevations =
            (!ground.is_smooth()).then(|| hills::stand_on(&ground, &mut nodes)).transpose()?;
        let signals = hills::signals(&ground, &nodes, &radio, interrupt)?;
        let model = Some((Propagation::Terrain, 0));
        let mut network =
            Self { model, ground: Some(ground), ..Self::measured(nodes, radio, signals)? };
        network.tracing.interrupt = interrupt.clone();
        Ok(network.raised_by(elevations))
    }

    /// A network with signals from elsewhere. Checking its results takes the same signals, unless they are a
    /// [graph](Signals::graph).
    ///
    /// # Errors
    /// If the signals are for another number of nodes or the radio is not valid.
    pub fn measured(nodes: Nodes, radio: Radio, signals: Signals) -> Result<Self, Error> {
        radio.validate()?;
        if signals.node_count() != nodes.len() {
            return Err(Error::SignalCount { signals: signals.node_count(), nodes: nodes.len() });
        }
        Ok(Self {
            nodes,
            radio,
            signals,
            model: None,
            urban: None,
            scene: None,
            ground: None,
            raised: None,
            tracing: Default::default(),
            bands: Arc::default(),
        })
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

    /// The ground, under terrain propagation.
    pub fn ground(&self) -> Option<&Ground> {
        self.ground.as_ref()
    }

    /// Where antennas are as they point at each other: the nodes' positions, raised by any terrain.
    pub fn antenna_positions(&self) -> Option<&[Position]> {
        self.raised.as_deref().or(self.nodes.positions())
    }

    /// Stands the nodes on ground of these heights above sea level.
    pub(crate) fn raised_by(self, elevations: Option<Vec<f64>>) -> Self {
        let raised =
            self.nodes.positions().zip(elevations.as_ref()).map(|(positions, elevations)| {
                let pairs = positions.iter().zip(elevations);
                pairs.map(|(at, ground)| Position::new(at.x, at.y, at.z + ground)).collect()
            });
        Self { raised, ..self }
    }

    /// The ground's height under a node, in whole centimetres, if there is terrain.
    pub(crate) fn elevation(&self, node: NodeId) -> Option<f64> {
        let [raised, own] = [self.raised.as_deref()?, self.nodes.positions()?];
        Some(hills::centimeters(raised[node.index()].z - own[node.index()].z))
    }

    /// The nodes' radios among their signals. With no equipment, each node has one plain radio.
    pub(crate) fn airspace(
        &self,
        equipment: Option<&Equipment>,
        build: &Build,
        rules: airtime_conflict::Settings,
    ) -> Result<Airspace, Error> {
        let signals = self.signals_for(equipment)?;
        let plain = Equipment::default();
        let equipment = equipment.unwrap_or(&plain);
        let free =
            Airspace::new(&self.radio, &signals, self.antenna_positions(), equipment, rules)?;
        Ok(free.with_build(build)?)
    }

    /// The radios and links of `plan`, under the other limits of `build`.
    pub(crate) fn airspace_of(&self, plan: &Plan, build: &Build) -> Result<Airspace, Error> {
        let mut used = Equipment::default();
        used.antennas = plan.radios.iter().map(|radio| radio.antenna.clone()).collect();
        let mut limits = build.clone();
        limits.links = None;
        Ok(plan.airspace(&self.airspace(Some(&used), &limits, Default::default())?)?)
    }

    /// The signals, with those of every other band that `equipment` has. Measured ones hold for all bands.
    pub(crate) fn signals_for(&self, equipment: Option<&Equipment>) -> Result<Signals, Error> {
        if equipment.is_some() && self.signals.is_graph() {
            return Err(ConflictError::GraphHasNoRadios.into());
        }
        let Some((equipment, model)) = equipment.zip(self.model) else {
            return Ok(self.signals.clone());
        };
        let band = |radio: Radio| {
            let known = || self.bands.lock().unwrap_or_else(PoisonError::into_inner);
            if let Some((_, signals)) = known().iter().find(|(own, _)| *own == radio) {
                return Ok((radio.band(), signals.clone()));
            }
            let signals = self.signals_of(&radio, model)?;
            known().push((radio.clone(), signals.clone()));
            Ok((radio.band(), signals))
        };
        let bands = equipment.other_bands(&self.radio).into_iter().map(band);
        Ok(self.signals.with_bands(bands.collect::<Result<_, Error>>()?))
    }

    fn signals_of(
        &self,
        radio: &Radio,
        (model, seed): (Propagation, u64),
    ) -> Result<Signals, Error> {
        let positions = self.nodes.positions().ok_or(Error::NoPositions)?;
        Ok(match (&self.scene, &self.ground) {
            (Some(scene), _) => trace(scene, radio, positions, &self.tracing)?,
            (_, Some(ground)) => {
                hills::signals(ground, &self.nodes, radio, &self.tracing.interrupt)?
            }
            _ => Signals::modelled(radio, positions, model, seed)?,
        })
    }

    /// The signals among the nodes.
    pub fn signals(&self) -> &Signals {
        &self.signals
    }
}
