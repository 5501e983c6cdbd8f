#include "lcdvp/character/profile.h"

namespace lcdvp {
namespace {

/// Chooses one of a table's two columns: 5 V, then the low voltage.
using Column = Time (*)(Time, Time);

constexpr Time at_five_volts(Time five_volts, Time /*low_voltage*/) { return five_volts; }
constexpr Time at_low_voltage(Time /*five_volts*/, Time low_voltage) { return low_voltage; }

/// The figures that most of the datasheets share.
constexpr CharacterProfile family(const char* name, BusTiming (*bus)(Column)) {
  CharacterProfile chip{};
  chip.name = name;
  chip.five_volts.vdd = {{4.5}, {5.5}};
  chip.five_volts.vlcd = {{3.0}, {10.0}};
  chip.five_volts.oscillator.slowest = kilohertz(190);
  chip.five_volts.oscillator.typical = kilohertz(270);
  chip.five_volts.oscillator.fastest = kilohertz(350);
  chip.five_volts.external_clock = {kilohertz(125), kilohertz(350)};
  chip.low_voltage = chip.five_volts;
  chip.low_voltage.vdd = {{2.7}, {4.5}};
  chip.five_volts.bus = bus(at_five_volts);
  chip.low_voltage.bus = bus(at_low_voltage);
  chip.drive.commons = 16;
  chip.drive.segments = 40;
  chip.drive.extension_port = true;
  chip.drive.blocks_per_line = 1;
  chip.drive.row_clocks_one_line = 400;
  chip.drive.row_clocks_two_lines = 200;
  chip.drive.blink_clocks = 102400;
  chip.font.tall_font = true;
  chip.font.rom_rows = 11;
  return chip;
}

// Neotec NT7066U (2002): "AC Characteristics", "DC characteristics" and Table 5. The reset time is KS0066U's.
constexpr BusTiming nt7066u_bus(Column pick) {
  BusTiming bus{};
  bus.write.cycle = {"tC", pick(500ns, 1000ns)};
  bus.write.high = {"tW", pick(230ns, 450ns)};
  bus.write.low = {"tW (low)", pick(230ns, 450ns)};
  bus.write.address_setup = {"tSU1", pick(40ns, 60ns)};
  bus.write.address_hold = {"tH1", pick(10ns, 20ns)};
  bus.data_setup = {"tSU2", pick(60ns, 195ns)};
  bus.data_hold = {"tH2", pick(10ns, 10ns)};
  bus.read.cycle = {"tC", pick(500ns, 1000ns)};
  bus.read.high = {"tW", pick(230ns, 450ns)};
  bus.read.low = {"tW (low)", pick(230ns, 450ns)};
  bus.read.address_setup = {"tSU", pick(40ns, 60ns)};
  bus.read.address_hold = {"tH", pick(10ns, 20ns)};
  bus.data_delay = {"tD", pick(120ns, 360ns)};
  bus.read_hold = {"tDH", pick(5ns, 5ns)};
  return bus;
}

constexpr CharacterProfile nt7066u() {
  CharacterProfile chip = family("NT7066U", nt7066u_bus);
  chip.five_volts.power_on_reset = chip.low_voltage.power_on_reset = 30ms;
  chip.execution.reference = kilohertz(270);
  chip.execution.no_operation = 0us;
  chip.execution.clear_and_home = 1520us;
  chip.execution.shift = 37us;
  chip.execution.other_instructions = 37us;
  chip.execution.write_data = 43us;
  chip.execution.read_data = 43us;
  chip.quick_start = QuickStart::takes_function_set;
  chip.font.cgram_bits = 0x1F;
  chip.roms = {{{"F00", "0A"}, {"F01", "0B"}}};
  chip.cgram_read_upsets_shift = true;
  return chip;
}

// Sitronix ST7066U v2.2: "AC Characteristics", "Instruction Table" and "Reset Function".
constexpr BusTiming st7066u_bus(Column pick) {
  BusTiming bus{};
  bus.write.cycle = {"TC", pick(1200ns, 1200ns)};
  bus.write.high = {"TPW", pick(140ns, 460ns)};
  bus.write.address_setup = {"TAS", pick(0ns, 0ns)};
  bus.write.address_hold = {"TAH", pick(10ns, 10ns)};
  bus.data_setup = {"TDSW", pick(40ns, 80ns)};
  bus.data_hold = {"TH", pick(10ns, 10ns)};
  bus.read.cycle = {"TC", pick(1200ns, 1200ns)};
  bus.read.high = {"TPW", pick(140ns, 480ns)};
  bus.read.address_setup = {"TAS", pick(0ns, 0ns)};
  bus.read.address_hold = {"TAH", pick(10ns, 10ns)};
  bus.data_delay = {"TDDR", pick(100ns, 320ns)};
  bus.read_hold = {"TH", pick(10ns, 10ns)};
  return bus;
}

constexpr CharacterProfile st7066u() {
  CharacterProfile chip = family("ST7066U", st7066u_bus);
  chip.five_volts.external_clock.max = chip.low_voltage.external_clock.max = kilohertz(410);
  chip.five_volts.power_on_reset = chip.low_voltage.power_on_reset = 40ms;
  chip.execution.reference = kilohertz(270);
  chip.execution.no_operation = 0us;
  chip.execution.clear_and_home = 1520us;
  chip.execution.shift = 37us;
  chip.execution.other_instructions = 37us;
  chip.execution.write_data = 37us;
  chip.execution.read_data = 37us;
  chip.quick_start = QuickStart::drops_first_nibble;
  chip.font.cgram_bits = 0xFF;
  chip.roms = {{{"0A", "0A"}, {"0B", "0B"}, {"0E", "0E"}}};
  chip.cgram_read_upsets_shift = true;
  return chip;
}

// Neotec NT7070B rev 1.4: "AC characters", Table 5 and "Initializing by Instruction". The external clock's range is
// NT7066U's.
constexpr BusTiming nt7070b_bus(Column pick) {
  BusTiming bus{};
  bus.write.cycle = {"tC", pick(500ns, 1000ns)};
  bus.write.high = {"tW", pick(220ns, 400ns)};
  bus.write.low = {"tW (low)", pick(220ns, 400ns)};
  bus.write.address_setup = {"tSU1", pick(40ns, 60ns)};
  bus.write.address_hold = {"tH1", pick(10ns, 20ns)};
  bus.data_setup = {"tSU2", pick(60ns, 140ns)};
  bus.data_hold = {"tH2", pick(10ns, 10ns)};
  bus.read.cycle = {"tC", pick(500ns, 1000ns)};
  bus.read.high = {"tW", pick(220ns, 400ns)};
  bus.read.low = {"tW (low)", pick(220ns, 400ns)};
  bus.read.address_setup = {"tSU", pick(40ns, 60ns)};
  bus.read.address_hold = {"tH", pick(10ns, 20ns)};
  bus.data_delay = {"tD", pick(240ns, 480ns)};
  bus.read_hold = {"tDH", pick(20ns, 5ns)};
  return bus;
}

constexpr CharacterProfile nt7070b() {
  CharacterProfile chip = family("NT7070B", nt7070b_bus);
  chip.five_volts.power_on_reset = 20ms;
  chip.low_voltage.power_on_reset = 30ms;
  chip.execution.reference = kilohertz(270);
  chip.execution.no_operation = 0us;
  chip.execution.clear_and_home = 1530us;
  chip.execution.shift = 39us;
  chip.execution.other_instructions = 39us;
  chip.execution.write_data = 43us;
  chip.execution.read_data = 43us;
  chip.quick_start = QuickStart::takes_function_set;
  chip.drive.segments = 80;
  chip.drive.built_in_ladder = true;
  chip.font.cgram_bits = 0x1F;
  chip.roms = {{{"F00", "0A"}}};
  chip.cgram_read_upsets_shift = true;
  return chip;
}

// New JRC NJU6466: "Bus timing characteristics", "Electrical Characteristics" and Table 4, whose 1.64 us for Clear
// and Home is a misprint for 1.64 ms. The external clock's range is given for 5 V only.
constexpr BusTiming nju6466_bus(Column pick) {
  BusTiming bus{};
  bus.write.cycle = {"tCYC", pick(500ns, 1800ns)};
  bus.write.high = {"PWEH", pick(220ns, 500ns)};
  bus.write.address_setup = {"tAS", pick(40ns, 70ns)};
  bus.write.address_hold = {"tAH", pick(10ns, 50ns)};
  bus.data_setup = {"tDSW", pick(60ns, 140ns)};
  bus.data_hold = {"tH", pick(10ns, 60ns)};
  bus.read.cycle = {"tECYC", pick(500ns, 1800ns)};
  bus.read.high = {"PWEH", pick(220ns, 500ns)};
  bus.read.address_setup = {"tAS", pick(40ns, 70ns)};
  bus.read.address_hold = {"tAH", pick(10ns, 50ns)};
  bus.data_delay = {"tDD", pick(120ns, 600ns)};
  bus.read_hold = {"tDH", pick(20ns, 20ns)};
  return bus;
}

constexpr CharacterProfile nju6466() {
  CharacterProfile chip = family("NJU6466", nju6466_bus);
  chip.five_volts.vlcd.max = {13.5};
  chip.five_volts.oscillator.typical = kilohertz(250);
  chip.low_voltage.vdd = {{2.4}, {3.6}};
  chip.low_voltage.vlcd.max = {12.0};
  chip.low_voltage.oscillator.slowest = kilohertz(160);
  chip.low_voltage.oscillator.typical = kilohertz(240);
  chip.low_voltage.oscillator.fastest = kilohertz(320);
  chip.five_volts.power_on_reset = chip.low_voltage.power_on_reset = 10ms;
  chip.execution.reference = kilohertz(250);
  chip.execution.no_operation = 40us;
  chip.execution.clear_and_home = 1640us;
  chip.execution.shift = 60us;
  chip.execution.other_instructions = 40us;
  chip.execution.write_data = 40us;
  chip.execution.read_data = 60us;
  chip.quick_start = QuickStart::none;
  chip.drive.commons = 32;
  chip.drive.segments = 60;
  chip.drive.extension_port = false;
  chip.drive.blocks_per_line = 2;
  chip.drive.row_clocks_one_line = chip.drive.row_clocks_two_lines = 120;
  chip.drive.blink_clocks = 122880;
  chip.drive.voltage_doubler = true;
  chip.font.tall_font = false;
  chip.font.rom_rows = 7;
  chip.font.cgram_bits = 0xFF;
  chip.roms = {{{"02", "0A"}}};
  chip.late_function_set = LateFunctionSet::forbidden;
  return chip;
}

// Hitachi HD44780U, ADE-207-272(Z). Its table has no time for Clear, which is given Home's. Below 4.5 V the reset time
// is the wait that its initialisation asks for.
constexpr BusTiming hd44780u_bus(Column pick) {
  BusTiming bus{};
  bus.write.cycle = {"tcycE", pick(500ns, 1000ns)};
  bus.write.high = {"PWEH", pick(230ns, 450ns)};
  bus.write.address_setup = {"tAS", pick(40ns, 60ns)};
  bus.write.address_hold = {"tAH", pick(10ns, 20ns)};
  bus.data_setup = {"tDSW", pick(80ns, 195ns)};
  bus.data_hold = {"tH", pick(10ns, 10ns)};
  bus.read.cycle = {"tcycE", pick(500ns, 1000ns)};
  bus.read.high = {"PWEH", pick(230ns, 450ns)};
  bus.read.address_setup = {"tAS", pick(40ns, 60ns)};
  bus.read.address_hold = {"tAH", pick(10ns, 20ns)};
  bus.data_delay = {"tDDR", pick(160ns, 360ns)};
  bus.read_hold = {"tDHR", pick(5ns, 5ns)};
  return bus;
}

constexpr CharacterProfile hd44780u() {
  CharacterProfile chip = family("HD44780U", hd44780u_bus);
  chip.five_volts.vlcd.max = chip.low_voltage.vlcd.max = {11.0};
  chip.five_volts.power_on_reset = 10ms;
  chip.low_voltage.power_on_reset = 40ms;
  chip.execution.reference = kilohertz(270);
  chip.execution.no_operation = 0us;
  chip.execution.clear_and_home = 1520us;
  chip.execution.shift = 37us;
  chip.execution.other_instructions = 37us;
  chip.execution.write_data = 37us;
  chip.execution.read_data = 37us;
  chip.font.cgram_bits = 0xFF;
  chip.drive.waveform = Waveform::a;
  chip.roms = {{{"A00", "A00"}, {"A02", "A02"}}};
  chip.late_function_set = LateFunctionSet::forbidden;
  return chip;
}

// Samsung KS0066U (1998). The reset time is the wait that its initialisation asks for at 5 V.
constexpr BusTiming ks0066u_bus(Column pick) {
  BusTiming bus{};
  bus.write.cycle = {"tc", pick(500ns, 1000ns)};
  bus.write.high = {"tw", pick(230ns, 450ns)};
  bus.write.low = {"tw (low)", pick(230ns, 450ns)};
  bus.write.address_setup = {"tsu1", pick(40ns, 60ns)};
  bus.write.address_hold = {"tH1", pick(10ns, 20ns)};
  bus.data_setup = {"tsu2", pick(80ns, 195ns)};
  bus.data_hold = {"tH2", pick(10ns, 10ns)};
  bus.read.cycle = {"tc", pick(500ns, 1000ns)};
  bus.read.high = {"tw", pick(230ns, 450ns)};
  bus.read.low = {"tw (low)", pick(230ns, 450ns)};
  bus.read.address_setup = {"tsu", pick(40ns, 60ns)};
  bus.read.address_hold = {"tH1", pick(10ns, 20ns)};
  bus.data_delay = {"tD", pick(120ns, 360ns)};
  bus.read_hold = {"tDH", pick(5ns, 5ns)};
  return bus;
}

constexpr CharacterProfile ks0066u() {
  CharacterProfile chip = family("KS0066U", ks0066u_bus);
  chip.five_volts.vlcd.max = chip.low_voltage.vlcd.max = {13.0};
  chip.five_volts.external_clock.max = chip.low_voltage.external_clock.max = kilohertz(410);
  chip.five_volts.power_on_reset = chip.low_voltage.power_on_reset = 30ms;
  chip.execution.reference = kilohertz(270);
  chip.execution.no_operation = 0us;
  chip.execution.clear_and_home = 1530us;
  chip.execution.shift = 39us;
  chip.execution.other_instructions = 39us;
  chip.execution.write_data = 43us;
  chip.execution.read_data = 43us;
  chip.font.cgram_bits = 0xFF;
  chip.quick_start = QuickStart::takes_function_set;
  chip.roms = {{{"00", "0A"}}};
  return chip;
}

// Sunplus SPLC780D v1.2. The reset times are the waits that its initialisation asks for.
constexpr BusTiming splc780d_bus(Column pick) {
  BusTiming bus{};
  bus.write.cycle = {"tC", pick(500ns, 1000ns)};
  bus.write.high = {"tPW", pick(230ns, 450ns)};
  bus.write.address_setup = {"tSP1", pick(40ns, 60ns)};
  bus.write.address_hold = {"tHD1", pick(10ns, 20ns)};
  bus.data_setup = {"tSP2", pick(80ns, 195ns)};
  bus.data_hold = {"tHD2", pick(10ns, 10ns)};
  bus.read.cycle = {"tC", pick(500ns, 1000ns)};
  bus.read.high = {"tW", pick(230ns, 450ns)};
  bus.read.address_setup = {"tSP1", pick(40ns, 60ns)};
  bus.read.address_hold = {"tHD1", pick(10ns, 20ns)};
  bus.data_delay = {"tD", pick(120ns, 360ns)};
  bus.read_hold = {"tHD2", pick(5ns, 5ns)};
  return bus;
}

constexpr CharacterProfile splc780d() {
  CharacterProfile chip = family("SPLC780D", splc780d_bus);
  chip.five_volts.vlcd.max = {11.0};
  chip.low_voltage.vlcd.max = {9.0};
  chip.five_volts.power_on_reset = 15ms;
  chip.low_voltage.power_on_reset = 40ms;
  chip.execution.reference = kilohertz(270);
  chip.execution.no_operation = 0us;
  chip.execution.clear_and_home = 1520us;
  chip.execution.shift = 38us;
  chip.execution.other_instructions = 38us;
  chip.execution.write_data = 38us;
  chip.execution.read_data = 38us;
  chip.font.cgram_bits = 0xFF;
  chip.roms = {{{"01", "0A"}, {"02", "cyrillic"}, {"03", "0B"}}};
  chip.late_function_set = LateFunctionSet::may_change_nothing;
  return chip;
}

}  // namespace

constexpr CharacterProfile kNT7066U = nt7066u();
constexpr CharacterProfile kST7066U = st7066u();
constexpr CharacterProfile kNT7070B = nt7070b();
constexpr CharacterProfile kNJU6466 = nju6466();
constexpr CharacterProfile kHD44780U = hd44780u();
constexpr CharacterProfile kKS0066U = ks0066u();
constexpr CharacterProfile kSPLC780D = splc780d();

}  // namespace lcdvp
