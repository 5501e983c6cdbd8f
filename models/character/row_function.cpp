#include "lcdvp/character/row_function.h"

namespace lcdvp {
namespace {

constexpr std::uint8_t kAllDots = 0x1F;

std::uint8_t glyph_row(const CharacterCore& core, std::uint8_t code, int row) {
  if (code < CharacterRom::kFirstCode) return core.registers().cgram[cgram_address_of(core, code) + row];
  return row < core.profile().font.rom_rows ? core.rom()[code].rows[row] : 0;
}

}  // namespace

ScanMode scan_mode(const CharacterCore& core) {
  const CharacterMode& mode = core.registers().mode;
  const DriveProfile& drive = core.profile().drive;
  const int glyph_rows = mode.tall_font ? 11 : 8;
  return {glyph_rows, glyph_rows * drive.blocks_per_line * (mode.two_lines ? 2 : 1),
          mode.two_lines ? drive.row_clocks_two_lines : drive.row_clocks_one_line,
          drive.extension_port ? core.registers().line_length() : drive.segments / Glyph::kColumns};
}

std::optional<int> ddram_cell_at(const CharacterCore& core, int common, int position) {
  const ScanMode scan = scan_mode(core);
  if (common >= scan.duty || position >= scan.cells) return std::nullopt;
  const CharacterRegisters& registers = core.registers();
  const int blocks = core.profile().drive.blocks_per_line;
  const int block = common / scan.glyph_rows;
  const int column = (block % blocks * scan.cells + position + registers.display_shift) % registers.line_length();
  return block / blocks * registers.line_length() + column;
}

int cgram_address_of(const CharacterCore& core, std::uint8_t code) {
  return (core.registers().mode.tall_font ? code & 6 : code & 7) * 8;
}

RowDots row_dots(const CharacterCore& core, int common, Time at) {
  RowDots dots;
  const CharacterRegisters& registers = core.registers();
  if (!registers.mode.display_on) return dots;
  const ScanMode scan = scan_mode(core);
  const int row = common % scan.glyph_rows;
  const bool cursor_lit =
      (registers.mode.cursor_on && row == scan.glyph_rows - 1) || (registers.mode.blink_on && core.blink_lit(at));
  for (int position = 0; position < scan.cells; ++position) {
    const std::optional<int> cell = ddram_cell_at(core, common, position);
    if (!cell) break;
    const bool covered = cursor_lit && registers.address_of(*cell) == registers.address_counter;
    const std::uint8_t pattern = covered ? kAllDots : glyph_row(core, registers.ddram[*cell], row);
    for (int dot = 0; dot < Glyph::kColumns; ++dot) {
      dots[position * Glyph::kColumns + dot] = (pattern & (0x10 >> dot)) != 0;
    }
  }
  return dots;
}

}  // namespace lcdvp
