//! The native engine: Cranelift turns each function into machine code.

mod calls;
mod context;
mod memory;
mod operations;
mod relay;
mod translate;

use std::collections::HashMap;
use std::mem::ManuallyDrop;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context as _, anyhow};
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleReloc};
use indexmap::IndexSet;
use rayon::prelude::*;

use self::calls::Convention;
use self::context::Entry;
use super::{Flow, Host, MAX_CALL_DEPTH};
use crate::ir::{Builtin, FunctionId, Instruction, Operation, Optimized, Verified};

/// The machine code of a project.
pub struct Machine {
    /// Only kept to be freed. The lock lets threads share the machine, and is never taken.
    module: ManuallyDrop<Mutex<JITModule>>,
    entries: HashMap<FunctionId, Entry>,
    builtins: IndexSet<Builtin>,
    memory_size: usize,
}

/// What is being compiled. Machine code names functions and builtins by their positions here, and
/// the relay by the position after the last function.
struct Unit<'a> {
    code: &'a Verified,
    isa: &'a dyn TargetIsa,
    optimized: &'a Optimized,
    builtins: IndexSet<Builtin>,
    conventions: Vec<Convention>,
}

struct Compiled {
    signature: Signature,
    bytes: Vec<u8>,
    alignment: u64,
    relocations: Vec<ModuleReloc>,
}

impl Machine {
    /// Compiles the roots and all that they call.
    pub fn compile(code: &Verified, roots: &[FunctionId]) -> anyhow::Result<Self> {
        let isa = host_isa()?;
        let optimized = Optimized::new(code, roots, MAX_CALL_DEPTH)?;
        let functions = optimized.functions();
        let builtins = functions
            .values()
            .flat_map(|function| function.instructions())
            .filter_map(builtin_of)
            .collect();
        let conventions = functions.values().map(Convention::of).collect();
        let unit = Unit { code, isa: &*isa, optimized: &optimized, builtins, conventions };
        let positions = (0..=functions.len()).into_par_iter();
        let compiled = positions.map_init(Context::new, |context, own| unit.compile(own, context));
        let compiled: Vec<_> = compiled.collect::<Result<_, _>>()?;

        let module = unit.link(isa.clone(), &compiled)?;
        let callable = roots.iter().filter(|&id| functions[id].parameters.is_empty());
        let entries = callable.map(|&id| {
            let position = unit.position(id);
            let address = module.get_finalized_function(FuncId::from_u32(position as u32));
            // SAFETY: `Convention` gives a function without parameters the signature of
            // `Entry`, in the platform's C convention.
            #[expect(unsafe_code)]
            (id, unsafe { std::mem::transmute::<*const u8, Entry>(address) })
        });
        Ok(Self {
            entries: entries.collect(),
            module: ManuallyDrop::new(Mutex::new(module)),
            builtins: unit.builtins,
            memory_size: optimized.memory_size(),
        })
    }

    pub fn memory_size(&self) -> usize {
        self.memory_size
    }

    /// `None` when the function was not compiled.
    pub fn run(
        &self,
        function: FunctionId,
        memory: &mut [u8],
        host: &mut dyn Host,
    ) -> Option<Flow> {
        let entry = *self.entries.get(&function)?;
        assert!(memory.len() >= self.memory_size, "the memory is not this project's");
        // SAFETY: the code was made from verified IR, and caps or masks the dynamic part of each
        // address to the image's size, so no access ends past `memory_size`.
        // The code lives as long as `self`.
        #[expect(unsafe_code)]
        Some(unsafe { context::enter(entry, memory, host, &self.builtins) })
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        // SAFETY: the module is not used again, and `run` borrows `self`, so no code is running.
        #[expect(unsafe_code)]
        unsafe {
            let module = ManuallyDrop::take(&mut self.module);
            module.into_inner().unwrap_or_else(PoisonError::into_inner).free_memory();
        }
    }
}

impl Unit<'_> {
    fn position(&self, function: FunctionId) -> usize {
        self.optimized.functions().get_index_of(&function).expect("every callee is compiled")
    }

    fn convention(&self, function: FunctionId) -> Convention {
        self.conventions[self.position(function)]
    }

    /// The context only lends its buffers.
    fn compile(&self, position: usize, context: &mut Context) -> anyhow::Result<Compiled> {
        let function = self.optimized.functions().get_index(position);
        let translated = match function {
            Some((&id, function)) => translate::function(self, id, function),
            None => relay::function(self.isa),
        };
        let signature = translated.signature.clone();
        context.clear();
        context.func = translated;
        let code = context.compile(self.isa, &mut ControlPlane::default()).map_err(|error| {
            let place =
                function.map(|(_, function)| self.code.sources[function.source].to_string());
            anyhow!("{}: {:?}", place.as_deref().unwrap_or("the relay"), error.inner)
        })?;
        let (bytes, alignment) = (code.code_buffer().to_vec(), code.buffer.alignment.into());
        let id = FuncId::from_u32(position as u32);
        let relocations = code.buffer.relocs().to_vec();
        let relocations =
            relocations.iter().map(|found| ModuleReloc::from_mach_reloc(found, &context.func, id));
        Ok(Compiled { signature, bytes, alignment, relocations: relocations.collect() })
    }

    /// Puts all functions into one region, so that calls between them are always in reach.
    fn link(&self, isa: OwnedTargetIsa, compiled: &[Compiled]) -> anyhow::Result<JITModule> {
        const ROOM_PER_FUNCTION: usize = 256;
        const SPARE_ROOM: usize = 1 << 20;
        let size: usize =
            compiled.iter().map(|function| 2 * function.bytes.len() + ROOM_PER_FUNCTION).sum();
        let mut builder = JITBuilder::with_isa(isa, cranelift_module::default_libcall_names());
        builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(size + SPARE_ROOM)?));

        let mut module = JITModule::new(builder);
        for function in compiled {
            let declared = module.declare_anonymous_function(&function.signature)?;
            module.define_function_bytes(
                declared,
                function.alignment,
                &function.bytes,
                &function.relocations,
            )?;
        }
        module.finalize_definitions().context("memory cannot be made executable")?;
        Ok(module)
    }
}

fn builtin_of(instruction: &Instruction) -> Option<Builtin> {
    match instruction {
        Instruction::Let(_, Operation::Builtin(builtin, _)) => Some(*builtin),
        _ => None,
    }
}

fn host_isa() -> anyhow::Result<OwnedTargetIsa> {
    anyhow::ensure!(cfg!(target_endian = "little"), "this processor is big-endian");
    let mut flags = settings::builder();
    flags.set("opt_level", "speed")?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" })?;
    flags.set("enable_probestack", "true")?;
    flags.set("probestack_strategy", "inline")?;
    flags.set("unwind_info", "false")?;
    let isa = cranelift_native::builder().map_err(|reason| anyhow!("{reason}"))?;
    Ok(isa.finish(settings::Flags::new(flags))?)
}
