use std::path::PathBuf;

use airtime::callers::Outputs;
use airtime::conflict::Model;
use airtime::scheduler::{Method, Objective};
use airtime::{Input, Request, Routing};
use airtime_report::summary;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::equipment::ChoiceOptions;
use super::network::NetworkOptions;
use super::options::{GapOption, ThreadOptions, TimeLimit, choice};
use super::output::Output;
use super::signals;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// How to find a path for each flow
    #[arg(long, default_value = "auto", value_parser = routing(), conflicts_with = "routes")]
    routing: Routing,
    /// An earlier result. Its routes are kept where they still exist, unless others do better
    #[arg(long, value_name = "RESULT.json")]
    start: Option<PathBuf>,
    /// What to maximise: the smallest flow rate, the geometric mean, or the sum
    #[arg(long, default_value = "max-min", value_parser = choice(Objective::ALL, Objective::name))]
    objective: Objective,
    /// Whether a link must bear all other links together, or each one alone [default: summed]
    #[arg(long, value_parser = choice(Model::ALL, Model::name))]
    interference: Option<Model>,
    /// Count acknowledgements as interference
    #[arg(long)]
    acks: bool,
    /// The tuned solver, or the paper's Algorithm 1
    #[arg(long, default_value = "auto", value_parser = choice(Method::ALL, Method::name))]
    method: Method,
    #[command(flatten)]
    gap: GapOption,
    #[command(flatten)]
    time_limit: TimeLimit,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Print the result as JSON in place of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    network: NetworkOptions,
    #[command(flatten)]
    choices: ChoiceOptions,
    #[command(flatten)]
    outputs: Outputs,
    /// Find the best TDMA frame of this many equal slots, with its own bound and its delays
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..), help_heading = "Files to write")]
    frame_slots: Option<u16>,
}

pub(super) fn run(arguments: &Arguments) -> anyhow::Result<Output> {
    let mut request = arguments.request()?;
    request.interrupt = signals::answer_early()?;
    arguments.threads.start()?;
    let (result, written) = arguments.outputs.solve(&request)?.write();
    let mut output = Output { text: Vec::new(), failure: written.err() };
    if arguments.json {
        result.write_json(&mut output.text)?;
    } else {
        output.text = summary(&result).into_bytes();
    }
    Ok(output)
}

impl Arguments {
    fn request(&self) -> anyhow::Result<Request> {
        let mut request = self.network.request()?;
        request.routing = self.routing.clone();
        request.start = self.start.as_ref().map(Input::file);
        request.objective = self.objective;
        self.interference.map_or(Ok(()), |model| request.insist_on(model))?;
        request.acks = self.acks;
        request.method = self.method;
        request.gap = self.gap.gap;
        request.time_limit = self.time_limit.time_limit;
        request.frame_slots = self.frame_slots;
        self.choices.apply(&mut request);
        Ok(request)
    }
}

fn routing() -> impl TypedValueParser<Value = Routing> {
    let help = |routing: &Routing| match routing {
        Routing::Auto => "The best single paths that can be found in the time",
        Routing::MaxFlow => "The paper's LP (7) and Algorithm 3",
        Routing::Shortest => "The least sum of 1/rate",
        _ => "Split each flow over any paths, and bound the capacity over all routes",
    };
    let values =
        Routing::NAMED.map(|(name, routing)| PossibleValue::new(name).help(help(&routing)));
    PossibleValuesParser::new(values).try_map(|given| {
        let known = Routing::NAMED.into_iter().find(|(name, _)| *name == given);
        known.map(|(_, routing)| routing).ok_or("unknown")
    })
}
