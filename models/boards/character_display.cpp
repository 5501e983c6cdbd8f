#include "lcdvp/boards/character_display.h"

#include "lcdvp/character/row_function.h"
#include "lcdvp/glass/utf8.h"

namespace lcdvp {
namespace {

/// A CGRAM character has no likeness in Unicode, so its number stands for it: U+2080 to U+2087.
constexpr char32_t kFirstCgramCharacter = U'₀';

}  // namespace

CharacterDisplayModel::CharacterDisplayModel(const CharacterBoardConfig& config)
    : DisplayModel(config, validated(config).electrics()), layout_(config.panel, *config.profile) {
  for (int number = 0; number < config.panel.controllers(); ++number) {
    add_controller(std::make_unique<CharacterCore>(*config.profile, config.chip),
                   number == 0 ? PinRouting() : PinRouting().route(pin::kE, pin::kE2));
    core(number).set_watcher(&text_checks_.emplace_back(core(number), config.panel, number));
  }
}

void CharacterDisplayModel::check_drive(Reporter& reporter) const {
  reporter.check_range(Time{}, "the drive voltage", "VLCD", electrics().vlcd,
                       core(0).profile().at(electrics().vdd).vlcd);
}

DisplayModel::Crossing CharacterDisplayModel::crossing(int x, int y) const {
  const CharacterLayout::Place place = layout_.place(x / Glyph::kColumns, y / layout_.cell_height());
  const int common = place.controller * layout_.duty() + place.common + y % layout_.cell_height();
  const int segment = place.controller * layout_.segments() + place.position * Glyph::kColumns + x % Glyph::kColumns;
  return {static_cast<std::size_t>(common), static_cast<std::size_t>(segment)};
}

char32_t CharacterDisplayModel::character_at(const CharacterLayout::Place& place) const {
  const CharacterCore& chip = core(place.controller);
  const std::optional<int> cell = ddram_cell_at(chip, place.common, place.position);
  if (!cell || !chip.registers().mode.display_on || place.common % scan_mode(chip).glyph_rows != 0) return U' ';
  const std::uint8_t code = chip.registers().ddram[*cell];
  if (code >= CharacterRom::kFirstCode) return chip.rom()[code].character;
  return kFirstCgramCharacter + cgram_address_of(chip, code) / 8;
}

// Of two controllers, it is the one that shows its cursor, or else the one that was written last.
Cursor CharacterDisplayModel::cursor() const {
  const auto rank = [this](std::size_t number) {
    const CharacterMode& mode = core(number).registers().mode;
    return std::pair(mode.display_on && (mode.cursor_on || mode.blink_on), core(number).last_write().at);
  };
  const std::size_t number = bus_.size() > 1 && rank(1) > rank(0) ? 1 : 0;
  const CharacterRegisters& registers = core(number).registers();
  Cursor cursor{0, 0, registers.mode.display_on && registers.mode.cursor_on,
                registers.mode.display_on && registers.mode.blink_on};
  for (int row = 0; row < panel().rows && !registers.cgram_selected; ++row) {
    for (int column = 0; column < panel().columns; ++column) {
      const CharacterLayout::Place place = layout_.place(column, row);
      if (static_cast<std::size_t>(place.controller) == number &&
          ddram_cell_at(core(number), place.common, place.position) == registers.cell_of(registers.address_counter))
        return {row + 1, column + 1, cursor.underline, cursor.blink};
    }
  }
  return cursor;
}

Picture CharacterDisplayModel::picture(Time at) const {
  std::vector<RowDots> rows;
  for (std::size_t number = 0; number < bus_.size(); ++number) {
    for (int common = 0; common < layout_.duty(); ++common) rows.push_back(row_dots(core(number), common, at));
  }
  // A chain that is longer than the row, as on an 80x1 in 2-line mode, still holds the rows that came before.
  const auto lit = [&](int number, int common, int segment) -> bool {
    const ScanMode scan = scan_mode(core(number));
    if (common >= scan.duty || segment < scan.row_clocks) return rows[number * layout_.duty() + common][segment];
    return row_dots(core(number), (common + scan.duty - 1) % scan.duty, at)[segment - scan.row_clocks];
  };
  Picture picture;
  picture.cell_width = Glyph::kColumns;
  picture.cell_height = layout_.cell_height();
  for (int y = 0; y < panel().rows * picture.cell_height; ++y) {
    std::string& dots = picture.pixels.emplace_back();
    for (int x = 0; x < panel().columns * picture.cell_width; ++x) {
      const Crossing dot = crossing(x, y);
      const int number = static_cast<int>(dot.common) / layout_.duty();
      dots += lit(number, dot.common % layout_.duty(), dot.segment % layout_.segments()) ? '#' : '.';
    }
  }
  for (int row = 0; row < panel().rows; ++row) {
    std::u32string text;
    for (int column = 0; column < panel().columns; ++column) text += character_at(layout_.place(column, row));
    picture.text.push_back(to_utf8(text));
  }
  return picture;
}

}  // namespace lcdvp
