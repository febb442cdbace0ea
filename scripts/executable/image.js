// Making contap.exe out of node.exe.

import { NtExecutable, NtExecutableResource, Resource } from "resedit";

const RT_RCDATA = 10;
const ENGLISH = { lang: 1033, codepage: 1200 };
const IMAGE_FILE_MACHINE_AMD64 = 0x8664;
/** Node looks for the blob only if the digit after this is 1. */
const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2:";

/**
 * Node's signature, which could only be broken now, is dropped. So is its name, which Task Manager would show.
 * @param {Buffer} node
 * @param {Buffer} blob
 * @param {string} version
 */
export function withBlob(node, blob, version) {
  const fuse = node.indexOf(`${FUSE}0`);
  if (fuse === -1) throw new Error("This node.exe cannot be made a single executable.");
  node.write("1", fuse + FUSE.length);

  const executable = NtExecutable.from(node, { ignoreCert: true });
  const resources = NtExecutableResource.from(executable);
  resources.entries.push({ type: RT_RCDATA, id: "NODE_SEA_BLOB", ...ENGLISH, bin: new Uint8Array(blob).buffer });
  for (const info of Resource.VersionInfo.fromEntries(resources.entries)) {
    const numbers = version.replace(/[-+].*/, "");
    info.setFileVersion(numbers, ENGLISH.lang);
    info.setProductVersion(numbers, ENGLISH.lang);
    const names = {
      ProductName: "contap",
      FileDescription: "contap",
      InternalName: "contap",
      OriginalFilename: "contap.exe",
    };
    info.setStringValues(ENGLISH, { ...names, CompanyName: "", LegalCopyright: "See licences.txt" });
    info.outputToResourceEntries(resources.entries);
  }
  resources.outputResource(executable);
  return Buffer.from(executable.generate());
}

/** @param {Buffer} image */
export function isWindowsX64(image) {
  const header =
    image.length > 0x40 && image.toString("latin1", 0, 2) === "MZ" ? image.readUInt32LE(0x3c) : image.length;
  return header + 6 <= image.length && image.readUInt16LE(header + 4) === IMAGE_FILE_MACHINE_AMD64;
}
