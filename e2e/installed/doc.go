// Package installed tests the installer and the doctor against real browsers,
// with the extension loaded as the manual says and not by a test's shortcut.
package installed
