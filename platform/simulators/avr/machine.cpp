#include "simulators/avr/machine.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>

#include "simulators/avr/corrections.h"
#include "simulators/module_entry.h"

namespace lcdvp::avr {
namespace {

// All that an instruction can address. simavr does the access even when it has found the address to be wrong.
constexpr std::size_t kDataSpace = std::size_t{1} << 16;
constexpr std::size_t kProgramSpace = (std::size_t{1} << 24) + 1024;

constexpr unsigned kErased = 0xFFFF;
constexpr unsigned kSpm = 0x95E8;

void grow(std::uint8_t*& memory, std::size_t used, std::size_t size) {
  auto* larger = static_cast<std::uint8_t*>(std::calloc(size, 1));
  std::memcpy(larger, memory, used);
  std::free(std::exchange(memory, larger));
}

/// simavr prints as it makes an ATmega8, and standard output may be the user's JSON.
void init_quietly(avr_t* avr) {
  std::fflush(stdout);
  const int output = dup(STDOUT_FILENO);
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, STDOUT_FILENO);
  avr_init(avr);
  std::fflush(stdout);
  dup2(output, STDOUT_FILENO);
  close(output);
  close(nowhere);
}

/// Makes the USB controller's registers plain memory, since simavr aborts at values that it does not expect. The PLL,
/// which start-up code waits for, is at a lower address and stays.
void unplug_usb(avr_t* avr) {
  if (find_peripherals<avr_io_t>(avr, "usb").empty()) return;
  for (unsigned address = 0xD7; address <= 0xFF; ++address) avr->io[AVR_DATA_TO_IO(address)] = {};
}

}  // namespace

std::unique_ptr<Machine> Machine::create(const lcdvp_iss_config& config, const lcdvp_iss_callbacks& host) {
  avr_global_logger_set(on_log);
  avr_t* avr = Family::find_mcu(config.mcu) == nullptr ? nullptr : avr_make_mcu_by_name(config.mcu);
  if (avr == nullptr) return nullptr;
  init_quietly(avr);
  grow(avr->data, avr->ramend + 1, kDataSpace);
  grow(avr->flash, avr->flashend + 1, kProgramSpace);
  unplug_usb(avr);
  avr->gdb_port = 0;  // Or a crash opens a GDB server on every interface.
  avr->frequency = config.clock_hz;
  avr->vcc = avr->avcc = avr->aref = config.supply_mv;
  return std::make_unique<Machine>(avr, config, host);
}

Machine::Machine(avr_t* avr, const lcdvp_iss_config& config, const lcdvp_iss_callbacks& host)
    : owner_(avr,
             [](avr_t* done) {
               avr_terminate(done);
               std::free(done);
             }),
      avr_(avr),
      host_(host),
      startup_ps_(config.startup_ps),
      usual_run_(avr->run),
      hooks_(avr),
      stamper_(avr, config),
      ports_(avr, hooks_, stamper_, host),
      uarts_(avr, hooks_, stamper_, host),
      twi_(avr, hooks_, stamper_, ports_),
      fast_path_(avr, stamper_.tracing()),
      plain_stepping_(config.plain_stepping != 0) {
  avr->custom.data = this;
  for (unsigned port = 0; port < LCDVP_ISS_PORTS; ++port) pins_.add_port(port, ports_.exists(port) ? 0xFF : 0);
  add_board_names(config.mcu, pins_);
  correct_peripherals(avr, hooks_);
  for (const avr_watchdog_t* watchdog : find_peripherals<avr_watchdog_t>(avr, "watchdog")) watchdog_ = watchdog;
  after_reset();
}

lcdvp_iss_info Machine::describe() const {
  lcdvp_iss_info info{};
  info.core_clock_hz = avr_->frequency;
  info.stretch = 1;
  info.region_sizes[kRam] = info.region_sizes[kFuses] = ~0U;  // These are left out.
  info.region_sizes[kFlash] = avr_->flashend + 1;
  const auto eeproms = find_peripherals<avr_eeprom_t>(avr_, "eeprom");
  info.region_sizes[kEeprom] = eeproms.empty() ? 0 : eeproms[0]->size;
  pins_.describe(info);
  twi_.describe(info);
  info.uarts = uarts_.count();
  for (const avr_adc_t* adc : find_peripherals<avr_adc_t>(avr_, "adc")) {
    for (const avr_adc_mux_t& input : adc->muxmode) {
      if (input.kind == ADC_MUX_SINGLE) info.analog_channels = std::max<unsigned>(info.analog_channels, input.src + 1);
    }
  }
  return info;
}

void Machine::load(unsigned region, std::uint32_t address, const std::uint8_t* bytes, std::size_t size) {
  if (region != kFlash && region != kEeprom) return;
  std::uint8_t* base = region == kFlash ? avr_->flash : find_peripherals<avr_eeprom_t>(avr_, "eeprom")[0]->eeprom;
  std::memcpy(base + address, bytes, size);
}

void Machine::set_analog(unsigned channel, std::uint32_t millivolts) {
  // simavr's input lines reach only the first eight channels.
  for (avr_adc_t* adc : find_peripherals<avr_adc_t>(avr_, "adc")) {
    if (channel < std::size(adc->adc_values)) adc->adc_values[channel] = millivolts;
  }
}

// simavr tells of a bad access or opcode only through its log, and carries on after the second.
void Machine::on_log(avr_t* avr, int level, const char* format, va_list arguments) {
  if (avr == nullptr || avr->custom.data == nullptr || level != LOG_ERROR) return;
  auto& machine = *static_cast<Machine*>(avr->custom.data);
  const auto says = [format](const char* words) { return std::strstr(format, words) != nullptr; };
  if (says("Invalid Opcode")) {
    machine.crash("the opcode " + hex(word_at(avr, avr->pc), 4) + " is no instruction");
  } else if (says("Invalid write address") || says("Invalid read address")) {
    std::array<unsigned, 4> pc_sp_opcode_address{};
    for (unsigned& value : pc_sp_opcode_address) value = va_arg(arguments, unsigned);
    machine.crash(std::string(says("write") ? "a write to " : "a read from ") + hex(pc_sp_opcode_address[3], 4) +
                  ", outside RAM, which ends at " + hex(avr->ramend, 4));
  }
}

void Machine::crash(const std::string& cause) {
  avr_->state = cpu_Crashed;
  if (!crash_.empty()) return;
  crash_ = cause;
  crashed_at_ = stamper_.now();
}

const char* Machine::run_until(std::int64_t time_ps, lcdvp_stamp& now) {
  const avr_cycle_count_t end = stamper_.cycle_at(time_ps);
  while (crash_.empty() && avr_->cycle < end) {
    step(end);
    if (avr_->run != usual_run_) {
      // The watchdog asks for its reset by putting it in place of the run function.
      announce_reset();
      avr_->run(avr_);
      after_reset();
    }
  }
  now = crash_.empty() ? stamper_.now() : crashed_at_;
  return crash_.empty() ? nullptr : crash_.c_str();
}

// Timers fire at the end of the first instruction that reaches them, however many instructions a step takes.
void Machine::step(avr_cycle_count_t end) {
  const avr_cycle_count_t deadline = std::min(end, next_timer(avr_));
  if (avr_->state != cpu_Running) {
    avr_->cycle = std::max(avr_->cycle, deadline);
  } else {
    const bool one_only = avr_->interrupt_state != 0 || deadline <= avr_->cycle;
    if (plain_stepping_ || !fast_path_.run(one_only ? avr_->cycle + 1 : deadline)) run_in_simavr();
  }
  if (next_timer(avr_) <= avr_->cycle) avr_cycle_timer_process(avr_);
  if (avr_->interrupt_state != 0 && avr_->state == cpu_Running) take_interrupt();
}

// One instruction: simavr's own batches are left at their length of one.
void Machine::run_in_simavr() {
  const avr_flashaddr_t from = avr_->pc;
  if (from > avr_->flashend) return crash("it has left the flash, which ends at " + hex(avr_->flashend, 4));
  const unsigned opcode = word_at(avr_, from);
  if (opcode == kErased) return crash("it runs in erased flash");
  avr_->pc = avr_run_one(avr_);
  if (avr_->state == cpu_Crashed) return crash("simavr stopped it");
  if (opcode == kSpm) fast_path_.forget();
  if (stamper_.tracing()) stamper_.stepped(from);
}

void Machine::take_interrupt() {
  const avr_flashaddr_t from = avr_->pc;
  const std::uint16_t stack_pointer = _avr_sp_get(avr_);
  // simavr clears WDIE at each of the watchdog's interrupts. The real one does so only where WDE is set too.
  const bool only_interrupts = watchdog_ != nullptr && avr_regbit_get(avr_, watchdog_->watchdog.enable) != 0 &&
                               avr_regbit_get(avr_, watchdog_->wde) == 0;
  avr_service_interrupts(avr_);
  if (only_interrupts) avr_regbit_set(avr_, watchdog_->watchdog.enable);
  if (_avr_sp_get(avr_) == stack_pointer) return;
  if (stamper_.tracing()) stamper_.called(from);
  avr_->cycle += 2 + avr_->address_size;  // The response time, which simavr leaves out.
  avr_cycle_timer_process(avr_);
}

void Machine::reset() {
  announce_reset();
  avr_reset(avr_);
  avr_regbit_set(avr_, avr_->reset_flags.extrf);
  after_reset();
}

void Machine::announce_reset() {
  const lcdvp_stamp stamp = stamper_.now();
  host_.was_reset(host_.context, &stamp);
  avr_->cycle = std::max(avr_->cycle, stamper_.cycle_at(stamp.time_ps + startup_ps_));
}

void Machine::after_reset() {
  avr_->run = usual_run_;
  stamper_.forget_calls();
  ports_.after_reset();
  uarts_.after_reset();
  twi_.after_reset();
}

}  // namespace lcdvp::avr

extern "C" [[gnu::visibility("default")]] const lcdvp_iss_api* lcdvp_iss_entry() {
  return lcdvp::api_of<lcdvp::avr::Family, lcdvp::avr::Machine>();
}
