//! Sequences of C calls on one workspace, with honest pointers and any values.
#![no_main]

use arbitrary::{Arbitrary, Result, Unstructured};
use demon::sampling::{lattice::*, sampler::*};
use demon::spins::{model::*, search::*, terms::*};
use demon::tour::{costs::*, moves::*, route::*, search::*};
use demon::{continuous::*, custom::*, options::*, rules::*, schedules::*, solver::*, status::*};
use std::ffi::c_void;
use std::ptr::{null, null_mut};

const MOST: usize = 12;

/// Arrays that are long enough for any problem here.
struct Data {
    whole: Vec<i32>,
    real: Vec<f64>,
    wide: Vec<i64>,
    indices: Vec<u32>,
    bytes: Vec<u8>,
    terms: Vec<demon_term>,
}

/// Mostly zero, else small, and now and then anything at all.
fn rare<'a, T: Arbitrary<'a> + From<u8>>(input: &mut Unstructured<'a>) -> Result<T> {
    match input.arbitrary::<u8>()? {
        ..192 => Ok(0.into()),
        240.. => input.arbitrary(),
        small => Ok((small % 16).into()),
    }
}

fn often<'a, T: Arbitrary<'a> + From<u8>>(input: &mut Unstructured<'a>) -> Result<T> {
    input.arbitrary().and_then(|small: u8| if small < 240 { Ok((small % 12).into()) } else { input.arbitrary() })
}

fn list<T>(mut item: impl FnMut() -> Result<T>, distinct: usize) -> Result<Vec<T>>
where
    T: Copy,
{
    Ok((0..distinct).map(|_| item()).collect::<Result<Vec<T>>>()?.repeat(MOST * MOST))
}

fn maybe<T>(input: &mut Unstructured<'_>, values: &[T]) -> Result<*const T> {
    Ok(if input.arbitrary::<u8>()? < 200 { null() } else { values.as_ptr() })
}

fn sized<T>(fill: impl FnOnce(&mut T) -> Result<()>) -> Result<T> {
    // SAFETY: every struct of the ABI may be all zeros, and starts with its size.
    let mut value = unsafe { std::mem::zeroed::<T>() };
    unsafe { (&raw mut value).cast::<u32>().write(size_of::<T>() as u32) };
    fill(&mut value).map(|()| value)
}

fn options(input: &mut Unstructured<'_>, data: &Data) -> Result<demon_options> {
    let rules = [
        null(),
        demon_rule_bounded(),
        demon_rule_randomized_bounded(),
        demon_rule_annealed(),
        demon_rule_randomized_annealed(),
        demon_rule_creutz(),
        demon_rule_metropolis(),
        demon_rule_annealing(),
        demon_rule_table_annealing(),
        demon_rule_threshold(),
        demon_rule_deluge(),
        demon_rule_record(),
        demon_rule_greedy(),
    ];
    let schedules = [
        null(),
        demon_schedule_geometric(),
        demon_schedule_geometric_by(),
        demon_schedule_linear(),
        demon_schedule_inverse_log(),
        demon_schedule_table(),
        demon_schedule_polynomial(),
        demon_schedule_fast(),
        demon_schedule_adaptive(),
    ];
    sized(|options: &mut demon_options| {
        (options.rule, options.schedule) = (*input.choose(&rules)?, *input.choose(&schedules)?);
        (options.flags, options.seed, options.trials) = (rare::<u8>(input)?.into(), rare(input)?, rare(input)?);
        for real in [
            &mut options.target,
            &mut options.start_level,
            &mut options.end_level,
            &mut options.start_acceptance,
            &mut options.schedule_parameter,
            &mut options.noise_size,
        ] {
            *real = rare::<f64>(input)? / 8.0;
        }
        for count in
            [&mut options.max_rejections, &mut options.chain_trials, &mut options.chain_acceptances, &mut options.noise]
        {
            *count = rare(input)?;
        }
        (options.levels, options.level_count) = (maybe(input, &data.real)?, rare::<usize>(input)? % MOST);
        Ok(())
    })
}

unsafe extern "C" fn cost(user: *mut c_void, from: u32, to: u32) -> i32 {
    unsafe { *user.cast::<i32>().add((from * 5 + to) as usize) }
}

unsafe extern "C" fn propose(user: *mut c_void, rng: *mut demon_rng, _demon: i64, delta: *mut i64) -> u32 {
    unsafe { *delta = *user.cast::<i64>().add(demon_random_below(rng, 8) as usize) - 4 };
    DEMON_PROPOSAL_MOVE
}

unsafe extern "C" fn objective(user: *mut c_void, point: *const i64) -> i64 {
    unsafe { (*point).wrapping_mul(*user.cast::<i64>().add(7)) }
}

unsafe extern "C" fn ignore(_user: *mut c_void) {}

fn tour(input: &mut Unstructured<'_>, data: &Data) -> Result<demon_tour> {
    let (whole, real) = (data.whole.as_ptr().cast::<c_void>(), data.real.as_ptr().cast());
    let costs = [
        (demon_costs_points(), whole),
        (demon_costs_matrix(), whole),
        (demon_costs_callback(), whole),
        (demon_costs_real_points(), real),
        (demon_costs_real_matrix(), real),
        (demon_costs_great_circle(), real),
    ];
    sized(|tour: &mut demon_tour| {
        (tour.costs, tour.data) = *input.choose(&costs)?;
        (tour.cost, tour.user) = ((tour.costs == demon_costs_callback()).then_some(cost as _), whole.cast_mut());
        tour.moves =
            *input.choose(&[null(), demon_moves_uniform(), demon_moves_distance(), demon_moves_three_opt()])?;
        (tour.cities, tour.radius, tour.speeds) =
            (input.int_in_range(0..=MOST as u32)?, rare(input)?, maybe(input, &data.real)?);
        for number in [&mut tour.flags, &mut tour.dimensions, &mut tour.metric, &mut tour.start, &mut tour.end] {
            *number = rare(input)?;
        }
        (tour.warm_start, tour.fixed_edges) = (maybe(input, &data.indices)?, data.indices.as_ptr());
        tour.fixed_edge_count = rare::<u32>(input)? % 16;
        Ok(())
    })
}

fn model(input: &mut Unstructured<'_>, data: &Data) -> Result<demon_model> {
    sized(|model: &mut demon_model| {
        (model.domain, model.variables, model.solutions) =
            (rare(input)?, input.int_in_range(0..=MOST as u32)?, rare(input)?);
        (model.warm_start, model.clamps) = (maybe(input, &data.bytes)?, maybe(input, &data.bytes)?);
        if input.arbitrary()? {
            (model.weights, model.fields, model.scale) =
                (data.whole.as_ptr(), maybe(input, &data.whole)?, rare(input)?);
            model.form = demon_form_dense();
            if input.arbitrary()? && data.indices.iter().all(|&index| index < 100) {
                (model.form, model.starts, model.neighbours) =
                    (demon_form_sparse(), data.indices.as_ptr(), data.indices[5..].as_ptr());
            }
        } else {
            (model.form, model.terms, model.offset) = (demon_form_terms(), data.terms.as_ptr(), rare(input)?);
            model.term_count = input.choose_index(data.terms.len())?;
        }
        Ok(())
    })
}

fn calls(input: &mut Unstructured<'_>) -> Result<()> {
    let data = &Data {
        whole: list(|| often(input), 17)?,
        real: list(|| often(input), 17)?,
        wide: list(|| often(input).map(|value: i64| value.max(i64::MIN + 4)), 8)?,
        indices: list(|| often(input), MOST)?,
        bytes: list(|| rare(input), 5)?,
        terms: (0..16)
            .map(|_| Ok(demon_term { weight: often::<f64>(input)? - 5.0, i: often(input)?, j: often(input)? }))
            .collect::<Result<_>>()?,
    };
    let mut memory = vec![0u64; 3000];
    let (workspace, user) = (memory.as_mut_ptr().cast::<c_void>(), data.wide.as_ptr().cast_mut().cast());
    let (solver, mut order, mut values) = (workspace.cast::<demon_solver>(), [u32::MAX; MOST], [0; MOST]);
    let (made, stop, real) = (&mut null_mut::<demon_solver>(), &mut 0, &mut 0.0);
    while !input.is_empty() {
        let (size, work) = (24_000 - rare::<usize>(input)? % 24_000, input.arbitrary::<u8>()?.into());
        // SAFETY: every pointer is to live memory that is large enough, as the header asks.
        let status = unsafe {
            match input.int_in_range(0..=13)? {
                0 => demon_tour_init(&tour(input, data)?, &options(input, data)?, workspace, size, made),
                1 => demon_spins_init(&model(input, data)?, &options(input, data)?, workspace, size, made),
                2 => {
                    let mut custom =
                        sized(|custom: &mut demon_custom| often(input).map(|energy| custom.energy = energy))?;
                    (custom.user, custom.propose, custom.commit, custom.keep_best) =
                        (user, Some(propose as _), Some(ignore as _), Some(ignore as _));
                    demon_custom_init(&custom, &options(input, data)?, workspace, size, made)
                }
                3 => {
                    let mut vector =
                        sized(|vector: &mut demon_continuous| rare(input).map(|kind| vector.generator = kind))?;
                    (vector.objective, vector.user, vector.bounds, vector.dimensions) =
                        (Some(objective as _), user, data.wide.as_ptr(), 2);
                    demon_continuous_init(&vector, &options(input, data)?, workspace, size, made)
                }
                4 => {
                    let mut sampling =
                        sized(|sampling: &mut demon_sampling| often(input).map(|level| sampling.level = level))?;
                    sampling.method = *input.choose(&[
                        null(),
                        demon_method_creutz(),
                        demon_method_metropolis(),
                        demon_method_gibbs(),
                    ])?;
                    demon_sampler_init(&model(input, data)?, &sampling, workspace, size, &mut null_mut())
                }
                5 => demon_lattice_init(often(input)?, often(input)?, 0, workspace, size, &mut null_mut()),
                6 => demon_tour_run(solver, work, stop).min(demon_spins_run(solver, work, stop)),
                7 => demon_custom_run(solver, 8 * work, stop).min(demon_continuous_run(solver, 8 * work, stop)),
                8 => demon_sampler_run(solver.cast(), work).min(demon_sampler_read_temperature(solver.cast(), real)),
                9 => {
                    demon_lattice_run(solver.cast(), work % 3).min(demon_lattice_read_temperature(solver.cast(), real))
                }
                10 => demon_set_progress(solver, often(input)?, often(input)?),
                11 => demon_get_report(solver, &mut sized(|_| Ok(()))?),
                12 => demon_spins_solution(solver, rare(input)?, values.as_mut_ptr(), MOST),
                _ => {
                    order.fill(u32::MAX);
                    demon_tour_best(solver, order.as_mut_ptr(), MOST)
                }
            }
        };
        order.sort_unstable();
        assert!(
            order.iter().zip(0..).all(|(&city, at)| city == at || city == u32::MAX)
                && values.iter().all(|&value| value <= 1)
        );
        assert!((DEMON_OK..=DEMON_ERROR_BUSY).contains(&status));
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| calls(&mut Unstructured::new(bytes)).unwrap_or_default());
