// A 20x4 module as a memory-mapped peripheral. Offset 0 is the instruction and status register, offset 1 is data.
#include <lcdvp/boards/character_board.h>
#include <lcdvp/kit/print.h>
#include <tlm_utils/simple_initiator_socket.h>

#include <iostream>

using namespace sc_core;

SC_MODULE(Cpu) {
  tlm_utils::simple_initiator_socket<Cpu> socket{"socket"};

  SC_CTOR(Cpu) { SC_THREAD(run); }

  unsigned char access(tlm::tlm_command command, unsigned offset, unsigned char byte = 0) {
    tlm::tlm_generic_payload payload;
    payload.set_command(command);
    payload.set_address(offset);
    payload.set_data_ptr(&byte);
    payload.set_data_length(1);
    payload.set_streaming_width(1);
    sc_time delay;
    socket->b_transport(payload, delay);
    if (payload.is_response_error()) SC_REPORT_ERROR("cpu", payload.get_response_string().c_str());
    wait(delay);
    return byte;
  }

  void write(unsigned offset, unsigned char byte) {
    while ((access(tlm::TLM_READ_COMMAND, 0) & 0x80) != 0) continue;  // The busy flag.
    access(tlm::TLM_WRITE_COMMAND, offset, byte);
  }

  void run() {
    for (const unsigned char instruction : {0x38, 0x0C, 0x01, 0x80 | 0x14}) write(0, instruction);
    for (const char letter : std::string("Third row, by TLM")) write(1, letter);
  }
};

int sc_main(int /*argc*/, char* /*argv*/[]) {
  lcdvp::CharacterBoardConfig config;
  config.panel = lcdvp::Panel::parse("20x4");
  config.profile = &lcdvp::kNT7066U;
  lcdvp::FindingLog findings;
  lcdvp::CharacterBoard board("board", config);
  board.set_sink(findings);
  Cpu cpu("cpu");
  cpu.socket.bind(board.socket);

  sc_start();
  board.finish();
  std::cout << board.picture() << findings;
  return board.picture().text[2] == "Third row, by TLM   " && findings.count(lcdvp::Severity::error) == 0 ? 0 : 1;
}
