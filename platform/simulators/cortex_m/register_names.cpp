#include "simulators/cortex_m/register_names.h"

#include <sstream>

#include "simulators/module_entry.h"

namespace lcdvp::cortex_m {
namespace {

struct Block {
  std::uint32_t start;
  const char* name;
  const char* registers = "";  ///< One a word, from the start.
  std::uint32_t size = 0x400;
};

constexpr const char* kAdc =
    "SR CR1 CR2 SMPR1 SMPR2 JOFR1 JOFR2 JOFR3 JOFR4 HTR LTR SQR1 SQR2 SQR3 JSQR JDR1 JDR2 JDR3 JDR4 DR";
constexpr const char* kDma = "ISR IFCR";
constexpr const char* kGpio = "CRL CRH IDR ODR BSRR BRR LCKR";
constexpr const char* kI2c = "CR1 CR2 OAR1 OAR2 DR SR1 SR2 CCR TRISE";
constexpr const char* kSpi = "CR1 CR2 SR DR CRCPR RXCRCR TXCRCR I2SCFGR I2SPR";
constexpr const char* kTimer =
    "CR1 CR2 SMCR DIER SR EGR CCMR1 CCMR2 CCER CNT PSC ARR RCR CCR1 CCR2 CCR3 CCR4 BDTR DCR DMAR";

constexpr Block kBlocks[]{
    {0x40000000, "TIM2", kTimer},
    {0x40000400, "TIM3", kTimer},
    {0x40000800, "TIM4", kTimer},
    {0x40000C00, "TIM5", kTimer},
    {0x40001000, "TIM6", kTimer},
    {0x40001400, "TIM7", kTimer},
    {0x40002800, "RTC", "CRH CRL PRLH PRLL DIVH DIVL CNTH CNTL ALRH ALRL"},
    {0x40002C00, "WWDG", "CR CFR SR"},
    {0x40003000, "IWDG", "KR PR RLR SR"},
    {0x40003800, "SPI2", kSpi},
    {0x40003C00, "SPI3", kSpi},
    {0x40004400, "USART2"},
    {0x40004800, "USART3"},
    {0x40004C00, "UART4"},
    {0x40005000, "UART5"},
    {0x40005400, "I2C1", kI2c},
    {0x40005800, "I2C2", kI2c},
    {0x40005C00, "USB", "", 0x800},
    {0x40006400, "CAN", "MCR MSR TSR RF0R RF1R IER ESR BTR"},
    {0x40006C00, "BKP"},
    {0x40007000, "PWR", "CR CSR"},
    {0x40007400, "DAC", "CR SWTRIGR"},
    {0x40010000, "AFIO", "EVCR MAPR EXTICR1 EXTICR2 EXTICR3 EXTICR4"},
    {0x40010400, "EXTI", "IMR EMR RTSR FTSR SWIER PR"},
    {0x40010800, "GPIOA", kGpio},
    {0x40010C00, "GPIOB", kGpio},
    {0x40011000, "GPIOC", kGpio},
    {0x40011400, "GPIOD", kGpio},
    {0x40011800, "GPIOE", kGpio},
    {0x40011C00, "GPIOF", kGpio},
    {0x40012000, "GPIOG", kGpio},
    {0x40012400, "ADC1", kAdc},
    {0x40012800, "ADC2", kAdc},
    {0x40012C00, "TIM1", kTimer},
    {0x40013000, "SPI1", kSpi},
    {0x40013400, "TIM8", kTimer},
    {0x40013800, "USART1"},
    {0x40013C00, "ADC3", kAdc},
    {0x40018000, "SDIO"},
    {0x40020000, "DMA1", kDma},
    {0x40020400, "DMA2", kDma},
    {0x40021000, "RCC"},
    {0x40022000, "FLASH", "ACR KEYR OPTKEYR SR CR AR"},
    {0x40023000, "CRC", "DR IDR CR"},
    {0xA0000000, "FSMC"},
    {0xE0000000, "ITM", "", 0x1000},
    {0xE0001000, "DWT", "", 0x1000},
    {0xE000ED00, "SCB", "CPUID ICSR VTOR AIRCR SCR CCR SHPR1 SHPR2 SHPR3 SHCSR CFSR HFSR DFSR MMFAR BFAR", 0x90},
    {0xE000E000, "SCS", "", 0x1000},
    {0xE0040000, "TPIU", "", 0x1000},
    {0xE0042000, "DBGMCU", "IDCODE CR"},
};

}  // namespace

std::optional<std::string> register_name(std::uint32_t address) {
  for (const Block& block : kBlocks) {
    const std::uint32_t offset = address - block.start;
    if (offset >= block.size) continue;
    std::istringstream names(block.registers);
    std::string name;
    for (std::uint32_t at = 0; names >> name; at += 4) {
      if (at == offset) return block.name + ("_" + name);
    }
    return block.name + (" + " + hex(offset, 2));
  }
  return std::nullopt;
}

}  // namespace lcdvp::cortex_m
