//! The controllers of one test, which run in step on one simulated clock.

use std::time::Duration;

use super::file::ExpectedFault;
use super::network::Network;
use super::plan::Step;
use super::{Findings, Simulation, Station, expectation};
use crate::settings::WantedMode;

pub struct Plant<'s> {
    stations: &'s [Station],
    simulations: Vec<Simulation<'s, Findings>>,
    network: Network<'s>,
    now: Duration,
}

impl<'s> Plant<'s> {
    pub fn start(stations: &'s [Station]) -> Self {
        let start = |station: &'s Station| Simulation::start(&station.engine, Findings::default());
        let simulations = stations.iter().map(start).collect();
        Self { stations, simulations, network: Network::new(stations), now: Duration::ZERO }
    }

    /// Gives what went wrong.
    pub fn run(&mut self, step: &Step, scan_time: Duration) -> Vec<String> {
        if let Err(refusal) = self.prepare(step) {
            return vec![refusal];
        }
        (0..step.scans).for_each(|_| self.scan(scan_time));
        let mut failures: Vec<_> =
            (0..self.stations.len()).flat_map(|station| self.judge(station, step)).collect();
        failures.extend(step.expectations.iter().filter_map(|(station, expectation)| {
            expectation.mismatch(self.simulations[*station].controller.image())
        }));
        failures
    }

    fn prepare(&mut self, step: &Step) -> Result<(), String> {
        for (station, location, value) in &step.settings {
            // Planning has written this same value once already.
            _ = location.write(self.simulations[*station].controller.image_mut(), value);
        }
        step.cut.iter().for_each(|&link| self.network.set_cut(link, true));
        step.mend.iter().for_each(|&link| self.network.set_cut(link, false));
        for station in step.stations.clone() {
            let simulation = &mut self.simulations[station];
            if step.power_cycle {
                simulation.power_cycle();
            }
            if step.clear_faults {
                simulation.clear_faults();
            }
            if let Some(mode) = step.mode {
                let changed = simulation.set_running(mode == WantedMode::Run);
                changed.map_err(|refusal| self.stations[station].says(&refusal.to_string()))?;
            }
        }
        Ok(())
    }

    fn scan(&mut self, scan_time: Duration) {
        self.now += scan_time;
        self.network.bring_replies(self.now, &mut self.simulations);
        self.simulations.iter_mut().for_each(|simulation| simulation.scan(scan_time));
        self.network.send_waiting(self.now, &mut self.simulations);
    }

    /// What is wrong with a controller's faults and its mode.
    fn judge(&mut self, position: usize, step: &Step) -> Vec<String> {
        let (station, simulation) = (&self.stations[position], &mut self.simulations[position]);
        let is_meant = step.stations.contains(&position);
        let faults = std::mem::take(&mut simulation.observer.faults);
        let expected: Option<&ExpectedFault> = step.fault.as_ref().filter(|_| is_meant);
        let mode = simulation.controller.mode();
        let wrong_mode = step
            .expected_mode
            .filter(|&wanted| is_meant && wanted != mode)
            .map(|wanted| format!("the mode is {mode}, but {wanted} was expected"));
        let failures = expectation::judge_faults(expected, &faults, station.project());
        failures.iter().chain(&wrong_mode).map(|failure| station.says(failure)).collect()
    }
}
