// Package sketch turns problems and runs into the layers of a chart. Package
// plotting checks a user's arguments and calls it. So does the solver that runs
// in the browser, which is why it imports no renderer and no fonts.
package sketch
