package main

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/optlab/optlab/internal/numerics/simd"
)

// report returns the results as Markdown.
func report(peerVersions string, full, tenth []*result, shares *kernelShares) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s, %d cores, %s kernels, %s/%s. %s.\n",
		processor(), runtime.GOMAXPROCS(0), simd.InstructionSet(), runtime.GOOS, runtime.GOARCH, versions(peerVersions))

	columns := []string{"Work", "optlab", "Allocated", "Fastest peer", "Its time", "Speed-up"}
	var fullRows, tenthRows, peerRows [][]string
	for _, r := range full {
		fullRows = append(fullRows, append(r.cells(), r.verdict()))
		for _, e := range r.peers {
			peerRows = append(peerRows, []string{r.work(), e.name, e.settings(), e.outcome()})
		}
	}
	for _, r := range tenth {
		tenthRows = append(tenthRows, r.cells())
	}
	table(&b, "Full size", "", append(columns, "Target"), fullRows)
	table(&b, "A tenth of the size", "", columns, tenthRows)
	if shares != nil {
		limits := fmt.Sprintf("Memory is read at %.1f GB/s, and peak arithmetic is %.0f GFLOP/s.", shares.bandwidth/1e9, shares.peak/1e9)
		table(&b, "Kernels", limits, []string{"Kernel", "Time", "Rate", "Share"}, shares.cells())
	}
	table(&b, "Every peer at full size", "", []string{"Work", "Peer", "Best settings", "Time"}, peerRows)
	return b.String()
}

func table(b *strings.Builder, heading, note string, columns []string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	fmt.Fprintf(b, "\n### %s\n\n", heading)
	if note != "" {
		fmt.Fprintf(b, "%s\n\n", note)
	}
	fmt.Fprintf(b, "| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
	for _, cells := range rows {
		fmt.Fprintf(b, "| %s |\n", strings.Join(cells, " | "))
	}
}

func (r *result) work() string { return r.title + ", " + r.size }

func (r *result) cells() []string {
	cells := []string{r.work(), r.ours.timing(), size(r.ours.allocated)}
	if r.best == nil {
		return append(cells, "none", "", "")
	}
	return append(cells, r.best.name, r.best.timing(), fmt.Sprintf("%.2f×", r.speedup()))
}

// verdict states the target and whether it is met.
func (r *result) verdict() string {
	target := fmt.Sprintf("%.2g×", r.target)
	if r.memory > 0 {
		target += " in " + size(r.memory)
	}
	switch {
	case r.memory > 0 && r.ours.allocated > r.memory, r.speedup() < r.target:
		return target + ": **missed**"
	case r.best == nil:
		return target
	}
	return target + ": met"
}

func (a *answer) timing() string {
	if a.iterations == 0 {
		return duration(a.elapsed)
	}
	return fmt.Sprintf("%s (%s it.)", duration(a.elapsed), count(a.iterations))
}

func (e *entry) outcome() string {
	if e.failure != "" {
		return e.failure
	}
	return e.timing()
}

func (e *entry) settings() string {
	var parts []string
	if e.failure == "" && e.tol > 0 {
		parts = append(parts, fmt.Sprintf("tolerance %.1e", e.tol))
	}
	if e.threads != "" {
		parts = append(parts, map[string]string{"blas": "one BLAS thread", "openmp": "one OpenMP thread", "all": "one thread"}[e.threads])
	}
	return strings.Join(parts, ", ")
}

func (k *kernelShares) cells() (rows [][]string) {
	for _, kernel := range k.kernels {
		amount, unit, limit, of := kernel.bytes, "GB/s", k.bandwidth, "bandwidth"
		if kernel.flops > 0 {
			amount, unit, limit, of = kernel.flops, "GFLOP/s", k.peak, "peak"
		}
		rate := amount / kernel.elapsed.Seconds()
		rows = append(rows, []string{
			kernel.name, duration(kernel.elapsed),
			fmt.Sprintf("%.1f %s", rate/1e9, unit), fmt.Sprintf("%.0f%% of %s", 100*rate/limit, of),
		})
	}
	return rows
}

func count(n int) string { return message.NewPrinter(language.English).Sprint(n) }

func duration(d time.Duration) string { return scaled(float64(d), "ns", "µs", "ms", "s") }

func size(bytes uint64) string { return scaled(float64(bytes), "B", "kB", "MB", "GB") }

// scaled prints three digits of v, in one of units that rise by thousands.
func scaled(v float64, units ...string) string {
	for v >= 999.5 && len(units) > 1 {
		v, units = v/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", v, units[0])
}

// processor names the processor where the system tells, as Linux does.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		return string(match[1])
	}
	return "Unnamed processor"
}

func versions(peers string) string {
	all := []string{"Go " + strings.TrimPrefix(runtime.Version(), "go")}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range info.Deps {
			if module.Path == "gonum.org/v1/gonum" {
				all = append(all, "gonum "+module.Version)
			}
		}
	}
	if peers != "" {
		all = append(all, peers)
	}
	return strings.Join(all, ", ")
}
