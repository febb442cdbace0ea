import type { BuiltInProfile } from "./profile.js";

export const SEVEN_ZIP: BuiltInProfile = {
  description: "7-Zip's benchmark (7z b): its ratings in MIPS",
  failOn: [String.raw`(?i)Decoding\s+Error`, String.raw`CRC\s+Error`],
  // A row for one dictionary size counts too, because a run that --duration ends has no totals.
  passOn: [String.raw`^\s*Tot:\s*\d`, String.raw`^\s*\d+:[\d\s]+\|\s*\d`],
  metrics: {
    // Versions differ in how many columns each half of this line has. The rating is the last.
    compressMips: String.raw`^\s*Avr:[\d\s]*\s(\d+)\s*\|`,
    decompressMips: String.raw`^\s*Avr:.*\|[\d\s]*\s(\d+)\s*$`,
    totalMips: String.raw`^\s*Tot:\s*\d+\s+\d+\s+(\d+)`,
  },
  decimal: "point",
};
