//! Gives each value a register as the schedule is written out. When none is free, the value that
//! is needed latest goes to memory (Belady, 1966).

use super::encode::{Assembler, MASKS, Operand, Register};
use super::instruction::{Code, Id, Instruction, Place};
use super::schedule::{COPIES, Schedule};

/// The position of the next use of a value that has none.
const NEVER: u32 = u32::MAX;

/// A value in memory is worth a register if it is read again within this many steps.
const SOON: u32 = 48;

#[derive(Clone, Copy)]
struct Value {
    register: Option<Register>,
    /// Where memory holds it, and for which vector.
    home: Option<(Place, u8)>,
    next_use: u32,
}

struct Allocator<'a, 'b> {
    schedule: &'a Schedule,
    assembler: &'a mut Assembler<'b>,
    values: Vec<Value>,
    holders: Holders,
    free_slots: Vec<u32>,
    slots: u32,
    now: u32,
    /// The branches that are open.
    forks: Vec<Fork>,
}

/// How things stood at the jump over a branch, as they must stand again after it.
struct Fork {
    at: u32,
    jump: usize,
    holders: Holders,
    /// The values in those registers that memory did not hold.
    homeless: Vec<Id>,
}

type Holders = [Option<Id>; MASKS + 8];

/// Writes the code of a schedule, and returns the number of slots that its frame needs.
pub(super) fn allocate(schedule: &Schedule, assembler: &mut Assembler) -> usize {
    let steps = &schedule.steps;
    // For each step, when each of its operands is used next.
    let (mut uses, mut later) = (vec![NEVER; steps.len()], vec![[NEVER; 3]; steps.len()]);
    for (at, (instruction, _)) in steps.iter().enumerate().rev() {
        for (nth, &of) in instruction.operands().iter().enumerate() {
            later[at][nth] = uses[of as usize];
        }
        instruction.reads().for_each(|of| uses[of] = at as u32);
    }
    let value = |(&(instruction, copy), next_use): (&(Instruction, u8), u32)| Value {
        register: None,
        home: match instruction.code {
            Code::Load(place) => Some((place, copy)),
            _ => None,
        },
        next_use,
    };
    let mut allocator = Allocator {
        schedule,
        assembler,
        values: steps.iter().zip(uses).map(value).collect(),
        holders: [None; MASKS + 8],
        free_slots: Vec::new(),
        // The first slots pass values to calls.
        slots: 3 * COPIES as u32,
        now: 0,
        forks: Vec::new(),
    };
    allocator.run(0..schedule.loop_start, &later);
    allocator.spill_all();
    allocator.assembler.begin_loop();
    allocator.run(schedule.loop_start..steps.len(), &later);
    allocator.assembler.end_loop(schedule.copies);
    allocator.slots as usize
}

impl Allocator<'_, '_> {
    fn run(&mut self, range: std::ops::Range<usize>, later: &[[u32; 3]]) {
        for at in range {
            self.now = at as u32;
            let (instruction, copy) = self.schedule.steps[at];
            match instruction.code {
                Code::Load(_) => {}
                Code::Call(f) => {
                    self.spill_all();
                    self.assembler.call(f, copy as usize + 1);
                }
                Code::Take(slot) => {
                    let target = self.claim(self.now, &[]);
                    self.assembler.load(target, (Place::Frame(slot), 0));
                }
                Code::Skip => self.fork(),
                Code::Join => self.join(),
                _ => self.compute(instruction, copy, later[at]),
            }
        }
    }

    fn fork(&mut self) {
        let held = self.holders.iter().flatten().copied();
        self.forks.push(Fork {
            at: self.now,
            jump: self.assembler.skip(),
            holders: self.holders,
            homeless: held
                .filter(|&id| self.values[id as usize].home.is_none())
                .collect(),
        });
    }

    /// Ends a branch so that every value from outside it is in the same place whether or not it
    /// ran. Its own results may be anywhere, since they matter only if it did.
    fn join(&mut self) {
        let fork = self.forks.pop().expect("a join follows its fork");
        let mut restored = Vec::new();
        for (register, &before) in fork.holders.iter().enumerate() {
            let holder = self.holders[register];
            if holder == before {
                continue;
            }
            let is_needed = |id: &Id| self.values[*id as usize].next_use != NEVER;
            let back = before.filter(|id| fork.homeless.contains(id) && is_needed(id));
            let is_result = |id: Id| id > fork.at && !self.schedule.steps[id as usize].0.is_load();
            if back.is_some() || !holder.is_some_and(is_result) {
                self.spill(register);
            }
            restored.extend(back.map(|id| (register, id)));
        }
        for (register, id) in restored {
            let value = &mut self.values[id as usize];
            (self.holders[register], value.register) = (Some(id), Some(register as Register));
            let home = value.home.expect("a live value is somewhere");
            self.assembler.load(register as Register, home);
        }
        // What the branch stored is not there when it was skipped.
        for id in fork.homeless {
            let value = &mut self.values[id as usize];
            if value.next_use != NEVER
                && let Some((Place::Frame(slot), _)) = value.home.take()
            {
                self.free_slots.push(slot);
            }
        }
        self.assembler.join(fork.jump);
    }

    fn compute(&mut self, mut instruction: Instruction, copy: u8, mut later: [u32; 3]) {
        // Only the last operand can be in memory.
        if let (Some(code), &[a, b]) = (instruction.code.mirrored(), instruction.operands())
            && self.values[a as usize].register.is_none()
            && (self.values[b as usize].register.is_some() || later[0] > later[1])
        {
            instruction = Instruction::new(code, &[b, a]);
            later.swap(0, 1);
        }
        let ids = instruction.operands();
        let mut operands = [Operand::Register(0); 3];
        for (nth, &id) in ids.iter().enumerate() {
            let value = self.values[id as usize];
            operands[nth] = match (value.register, value.home) {
                (None, Some(home))
                    if nth + 1 == ids.len()
                        && self.assembler.can_read(instruction.code, home.0)
                        && !self.is_worth_loading(id, later[nth]) =>
                {
                    Operand::Memory(home)
                }
                _ => Operand::Register(self.fetch(id, ids)),
            };
        }
        for (&id, next_use) in ids.iter().zip(later) {
            self.values[id as usize].next_use = next_use;
        }
        // A slot that this instruction reads must outlast the spill that its result may cause.
        let ended = || {
            (instruction.reads())
                .filter(|&id| ids.iter().zip(later).any(|end| end == (&(id as Id), NEVER)))
        };
        for id in ended() {
            if let Some(register) = self.values[id].register.take() {
                self.holders[register as usize] = None;
            }
        }
        match (instruction.code, operands[0]) {
            (Code::Store(place), Operand::Register(source)) => {
                self.assembler.store((place, copy), source);
            }
            (Code::Poll { holds }, Operand::Register(mask)) => {
                self.assembler.poll(mask, holds, copy == 0);
            }
            (code, _) => {
                let target = self.claim(self.now, &[]);
                self.assembler.compute(code, target, &operands[..ids.len()]);
            }
        }
        for id in ended() {
            // What was computed before the loop is needed again in its next pass.
            let is_kept =
                id < self.schedule.loop_start && self.now as usize >= self.schedule.loop_start;
            if let (Some((Place::Frame(slot), _)), false) = (self.values[id].home, is_kept) {
                self.free_slots.push(slot);
            }
        }
    }

    fn is_mask(&self, id: Id) -> bool {
        self.assembler.shape.avx512 && self.schedule.steps[id as usize].0.code.gives_mask()
    }

    /// The registers that can hold a value. Mask 0 means no mask.
    fn bank(&self, id: Id) -> std::ops::Range<usize> {
        match self.assembler.shape.avx512 {
            _ if self.is_mask(id) => MASKS + 1..MASKS + 8,
            true => 0..32,
            false => 0..16,
        }
    }

    /// How little is lost by giving up a register. A value that memory holds too needs no store.
    fn spareness(&self, holder: Option<Id>) -> u64 {
        holder.map_or(u64::MAX, |id| {
            let value = &self.values[id as usize];
            let distance = u64::from(value.next_use - self.now);
            distance * if value.home.is_some() { 8 } else { 1 }
        })
    }

    /// Whether a value in memory is read again soon, and a register can be had without a store.
    fn is_worth_loading(&self, id: Id, next_use: u32) -> bool {
        let is_idle = |holder: Id| {
            let value = &self.values[holder as usize];
            value.home.is_some() && value.next_use > next_use
        };
        next_use - self.now <= SOON
            && (self.holders[self.bank(id)].iter()).any(|holder| holder.is_none_or(is_idle))
    }

    /// The register that holds a value, which is loaded if need be.
    fn fetch(&mut self, id: Id, pinned: &[Id]) -> Register {
        if let Some(register) = self.values[id as usize].register {
            return register;
        }
        let register = self.claim(id, pinned);
        let home = self.values[id as usize].home;
        (self.assembler).load(register, home.expect("a live value is somewhere"));
        register
    }

    /// Takes a register for a value, but not from those that are pinned.
    fn claim(&mut self, id: Id, pinned: &[Id]) -> Register {
        let is_loose = |r: &usize| self.holders[*r].is_none_or(|holder| !pinned.contains(&holder));
        let register = (self.bank(id).find(|&r| self.holders[r].is_none()))
            .or_else(|| {
                (self.bank(id).filter(is_loose)).max_by_key(|&r| self.spareness(self.holders[r]))
            })
            .expect("there are more registers than operands");
        self.spill(register);
        self.holders[register] = Some(id);
        self.values[id as usize].register = Some(register as Register);
        register as Register
    }

    fn spill(&mut self, register: usize) {
        let Some(id) = self.holders[register].take() else {
            return;
        };
        self.values[id as usize].register = None;
        if self.values[id as usize].home.is_none() {
            let slot = self.free_slots.pop().unwrap_or_else(|| {
                self.slots += 1;
                self.slots - 1
            });
            let home = (Place::Frame(slot), 0);
            self.values[id as usize].home = Some(home);
            (self.assembler).store(home, register as Register);
        }
    }

    fn spill_all(&mut self) {
        (0..self.holders.len()).for_each(|register| self.spill(register));
    }
}
