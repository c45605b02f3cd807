//! What one edition of the project has for others to connect to.

use std::sync::Arc;

use dinrail_protocol::cip::Status;
use dinrail_protocol::cip::cyclic::Application;
use dinrail_protocol::enip::channel::{Format, MAX_DATA_SIZE};

use super::adapter::Claim;
use super::clerk::Clerk;
use super::settings::format_of;
use super::{AdapterPlan, News, Tie};
use crate::net::Permission;
use crate::net::devices::Health;
use crate::store::Store;
use crate::tags::cyclic::Assembly;

pub struct Offers {
    store: Arc<Store>,
    adapters: Vec<Adapter>,
}

struct Adapter {
    plan: AdapterPlan,
    tie: Arc<Tie>,
    clerk: Arc<Clerk>,
}

/// What a connection produces from.
#[derive(PartialEq, Eq)]
pub enum Source {
    Assembly(u32),
    /// In lower case.
    Tag(String),
}

pub struct Offer {
    pub source: Source,
    pub claim: Claim,
    /// Of the output, and of the input.
    pub formats: (Format, Format),
    pub max_connections: usize,
    pub tie: Arc<Tie>,
    /// For a connection whose state is its adapter's.
    pub clerk: Option<Arc<Clerk>>,
}

impl Offers {
    /// The adapters are the configuration's, so those of `earlier` are the same ones.
    pub fn new(
        plans: Vec<(usize, Arc<Health>, AdapterPlan)>,
        store: &Arc<Store>,
        earlier: Option<Self>,
    ) -> Self {
        let mut clerks = earlier.into_iter().flat_map(|it| it.adapters).map(|it| it.clerk);
        let adapters = plans.into_iter().map(|(position, health, plan)| {
            let sent = plan.input.assembly.clone();
            let received = plan.output.as_ref().map(|it| it.assembly.clone()).unwrap_or_default();
            let tie = Arc::new(Tie { store: store.clone(), sent, received, news: News::All });
            let kept = clerks.next().inspect(|clerk| clerk.retie(tie.clone(), position));
            let clerk =
                kept.unwrap_or_else(|| Clerk::start(health, tie.clone(), position, false).into());
            Adapter { plan, tie, clerk }
        });
        Self { store: store.clone(), adapters: adapters.collect() }
    }

    /// Only a clerk changes anything: tags, and its adapter's state. So a reader gets none.
    pub fn find(&self, application: &Application, permission: Permission) -> Result<Offer, Status> {
        let offer = self.named(application)?;
        match (permission, offer.claim) {
            (Permission::ReadWrite, _) => Ok(offer),
            (Permission::ReadOnly, Claim::Owner) => Err(Status::ACCESS_DENIED),
            (Permission::ReadOnly, _) => Ok(Offer { clerk: None, ..offer }),
        }
    }

    fn named(&self, application: &Application) -> Result<Offer, Status> {
        match *application {
            Application::Tag(ref name) => self.produced(name),
            Application::Assemblies { configuration, output, input, ref settings } => {
                let found = self.adapters.iter().find(|it| it.plan.input.instance == input);
                let Adapter { plan, tie, clerk } = found.ok_or(Status::UNKNOWN_INPUT)?;
                let (claim, format) = plan.claim(configuration, settings, output)?;
                Ok(Offer {
                    source: Source::Assembly(input),
                    claim,
                    formats: (format, plan.input.format),
                    max_connections: usize::MAX,
                    tie: tie.clone(),
                    clerk: plan.is_led_by(claim).then(|| clerk.clone()),
                })
            }
        }
    }

    fn produced(&self, name: &[u8]) -> Result<Offer, Status> {
        if !self.store.protection.allows_tags() {
            return Err(Status::ACCESS_DENIED);
        }
        let mut all = self.store.project.io.produced.iter();
        let produced = all.find(|produced| produced.name.as_bytes().eq_ignore_ascii_case(name));
        let produced = produced.ok_or(Status::UNKNOWN_PRODUCED_TAG)?;
        if produced.tag.span.size() > MAX_DATA_SIZE {
            return Err(Status::BAD_INPUT_SIZE);
        }
        let news = if produced.triggers_by_iot { News::Immediates } else { News::Changes };
        let (sent, received) = (produced.tag.data().into(), Assembly::default());
        Ok(Offer {
            source: Source::Tag(produced.name.to_ascii_lowercase()),
            claim: Claim::InputOnly,
            formats: (Format::Heartbeat, format_of(produced.tag)),
            max_connections: produced.max_consumers,
            tie: Arc::new(Tie { store: self.store.clone(), sent, received, news }),
            clerk: None,
        })
    }
}
