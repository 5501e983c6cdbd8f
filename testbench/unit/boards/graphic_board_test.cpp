#include "lcdvp/boards/graphic_board.h"
#include "lcdvp/boards/character_board.h"

#include "drive/bench.h"
#include "lcdvp/kit/bus_master.h"
#include "lcdvp/kit/signal_link.h"

namespace lcdvp::bench {
namespace {

class BoardsOnSignals : public testing::TestWithParam<Scan> {};

TEST_P(BoardsOnSignals, CharacterBoardShowsText) {
  CharacterBoardConfig config;
  config.scan = GetParam();
  CharacterBoard board("board", config);
  SignalLink link("link", board);
  run([&] {
    BusMaster host(link);
    for (const int code : {0x38, 0x0C}) {
      host.poll();
      host.command(code);
    }
    host.poll();
    host.data('A');
    pass(1ms + board.settling_time());
  });
  EXPECT_EQ(board.picture().text[0], "A               ");
}

TEST_P(BoardsOnSignals, GraphicBoardShowsDots) {
  GraphicBoardConfig config;
  config.scan = GetParam();
  GraphicBoard board("board", config);
  SignalLink link("link", board);
  run([&] {
    BusMaster host(link, pin::kRstb | pin::kCs1);
    host.command(0x3F);
    for (int column = 0; column < 4; ++column) {
      host.poll();
      host.data(column);
    }
    pass(1ms + board.settling_time());
  });
  EXPECT_EQ(board.picture().pixels[0].substr(0, 4), ".#.#");
}

INSTANTIATE_TEST_SUITE_P(Scans, BoardsOnSignals, testing::Values(Scan::lazy, Scan::pins));

}  // namespace
}  // namespace lcdvp::bench
