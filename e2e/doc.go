// Package e2e tests the whole product: real browsers with the unmodified
// extension, the built binary as their host, a real keychain, and the stand-in
// for Docs as the provider. Package rig sets the people up, and package browser
// drives their browsers.
//
// INKVEIL_SOAK=1 makes TestFaultRun much longer, and INKVEIL_SEED repeats or
// varies it. INKVEIL_SCREENSHOTS names a folder for pictures of the notices.
package e2e
