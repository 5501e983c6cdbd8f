// One ST7066U on plain sc_signals. A broken rule would come out as an sc_report under /lcdvp/<rule>.
#include <lcdvp/character/controller.h>

#include <iostream>

using namespace sc_core;
using sc_dt::sc_logic;

SC_MODULE(Top) {
  sc_signal<sc_logic> rs{"rs", sc_logic(false)};
  sc_signal<sc_logic> e{"e", sc_logic(false)};
  sc_vector<sc_signal_resolved> db{"db", 8};
  lcdvp::ST7066U lcd{"lcd"};

  SC_CTOR(Top) {
    lcd.rs(rs);
    lcd.e(e);
    lcd.db(db);  // R/W is left unbound, and so is low.
    SC_THREAD(run);
  }

  void write(bool is_data, unsigned byte) {
    rs.write(sc_logic(is_data));
    for (unsigned bit = 0; bit < 8; ++bit) db[bit].write(sc_logic((byte >> bit & 1) != 0));
    wait(100, SC_NS);
    e.write(sc_logic(true));
    wait(500, SC_NS);
    e.write(sc_logic(false));
    wait(60, SC_US);
  }

  void run() {
    wait(50, SC_MS);     // The chip's internal reset.
    write(false, 0x38);  // 8 bits, 2 lines.
    write(false, 0x0C);  // Display on.
    for (const char letter : std::string("Signals")) write(true, letter);
  }
};

int sc_main(int /*argc*/, char* /*argv*/[]) {
  Top top("top");
  sc_start();
  const auto& ddram = top.lcd.core().registers().ddram;
  const std::string text(ddram.begin(), ddram.begin() + 7);
  std::cout << "DDRAM holds: " << text << '\n';
  return text == "Signals" && sc_report_handler::get_count(SC_WARNING) == 0 ? 0 : 1;
}
