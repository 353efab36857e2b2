package simd

import "math"

var portable = kernelSet{
	name: "Go", lanes: goLanes,
	dot: dot, axpyTo: axpyTo, scaleTo: scaleTo, mulTo: mulTo, divTo: divTo,
	combineDot: combineDot, pair: pair, cgStep: cgStep,
	exp: exp, log: log, logistic: logistic,
	mulRows: mulRows, addRows: addRows, addMulRows: addMulRows, momentRows: momentRows,
	mulAbsRows: mulAbsRows, addAbsRows: addAbsRows,
	symRow: symRow, symUpdateRow: symUpdateRow,
	packRow: packRow, tile: [...]tileKernel{tile(1), tile(2), tile(3)},
	mulSparse: mulSparse, addSparse: addSparse, mulDiagonals: mulDiagonals,
	burn: burn,
}

// dot returns xᵀy. Four sums keep the adder busy.
func dot(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for len(x) >= 4 && len(y) >= 4 {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
		x, y = x[4:], y[4:]
	}
	return s0 + s1 + s2 + s3 + shortDot(x, y)
}

// shortDot is a dot that is small enough to be inlined.
func shortDot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// axpyTo sets dst = a·x + y.
func axpyTo(dst []float64, a float64, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = a*v + y[i]
	}
}

// scaleTo sets dst = a·x.
func scaleTo(dst []float64, a float64, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = a * v
	}
}

// mulTo is MulTo.
func mulTo(dst, x, y []float64) (sum float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v * y[i]
		sum += dst[i]
	}
	return sum
}

// divTo is DivTo.
func divTo(dst, x, y []float64) {
	dst, y = dst[:len(x)], y[:len(x)]
	for i, v := range x {
		dst[i] = v / y[i]
	}
}

// combineDot sets dst = a·x + b·y, and then returns zᵀdst.
func combineDot(dst []float64, a float64, x []float64, b float64, y, z []float64) (sum float64) {
	dst, y, z = dst[:len(x)], y[:len(x)], z[:len(x)]
	for i, v := range x {
		v = a*v + b*y[i]
		dst[i] = v
		sum += v * z[i]
	}
	return sum
}

// pair is Pair.
func pair(s, y, x1, x0, g1, g0 []float64) (sy, yy, ss float64) {
	for i := range s {
		dx, dg := x1[i]-x0[i], g1[i]-g0[i]
		s[i], y[i] = dx, dg
		sy += dx * dg
		yy += dg * dg
		ss += dx * dx
	}
	return sy, yy, ss
}

// cgStep is CGStep.
func cgStep(x, r []float64, alpha float64, p, ap []float64) (rr float64) {
	for i := range x {
		x[i] += alpha * p[i]
		r[i] -= alpha * ap[i]
		rr += r[i] * r[i]
	}
	return rr
}

func exp(dst, x []float64) {
	for i, v := range x {
		dst[i] = math.Exp(v)
	}
}

func log(dst, x []float64) {
	for i, v := range x {
		if v > 0 && v < 0x1p-1022 { // math.Log mishandles subnormals on amd64
			dst[i] = math.Log(v*0x1p54) - 54*math.Ln2
		} else {
			dst[i] = math.Log(v)
		}
	}
}

// logistic returns Σ log(1 + exp(−yᵢzᵢ)), and sets slope and curv to its first
// and second derivatives in each zᵢ. slope may be z.
func logistic(slope, curv, z, y []float64) (loss float64) {
	for i := range z {
		margin := y[i] * z[i]
		e := math.Exp(-math.Abs(margin)) // at most 1, so nothing overflows
		large := 1 / (1 + e)
		small := e * large
		loss += math.Log1p(e) + max(-margin, 0)
		slope[i], curv[i] = -y[i]*large, small*large
		if margin > 0 {
			slope[i] = -y[i] * small
		}
	}
	return loss
}

// mulRows sets dst = Ax, where A is len(dst) × len(x).
func mulRows(dst, a []float64, stride, _ int, x []float64) {
	for i := range dst {
		dst[i] = dot(a[i*stride:][:len(x)], x)
	}
}

// addRows adds Aᵀu to dst, where A is len(u) × len(dst).
func addRows(dst, a []float64, stride, _ int, u []float64) {
	n, i := len(dst), 0
	for ; i+2 <= len(u); i += 2 {
		u0, u1, a0, a1 := u[i], u[i+1], a[i*stride:][:n], a[(i+1)*stride:][:n]
		for j := range dst {
			dst[j] += u0*a0[j] + u1*a1[j]
		}
	}
	if i < len(u) {
		axpyTo(dst, u[i], a[i*stride:][:n], dst)
	}
}

// mulAbsRows is mulRows for the absolute values of A.
func mulAbsRows(dst, a []float64, stride, _ int, x []float64) {
	for i := range dst {
		sum := 0.0
		for j, v := range a[i*stride:][:len(x)] {
			sum += math.Abs(v) * x[j]
		}
		dst[i] = sum
	}
}

// addAbsRows is addRows for the absolute values of A.
func addAbsRows(dst, a []float64, stride, _ int, u []float64) {
	for i, weight := range u {
		for j, v := range a[i*stride:][:len(dst)] {
			dst[j] += weight * math.Abs(v)
		}
	}
}

// addMulRows does addRows, and mulRows into next for as many rows again. In one
// loop, the work on rows in cache overlaps the wait for those in memory.
func addMulRows(sum, next, a []float64, stride, ahead int, u, x []float64) {
	addRows(sum, a, stride, ahead, u)
	mulRows(next[:len(u)], a[len(u)*stride:], stride, ahead, x)
}

// momentRows adds the ColumnMoments of a len(w) × len(sum) matrix to sum and squares.
func momentRows(sum, squares, a []float64, stride, _ int, w []float64) {
	for i, weight := range w {
		for j, v := range a[i*stride:][:len(sum)] {
			sum[j] += weight * v
			squares[j] += weight * v * v
		}
	}
}

// symRow adds xi·h to dst and returns hᵀx.
func symRow(dst, h, x []float64, xi float64) (sum float64) {
	dst, x = dst[:len(h)], x[:len(h)]
	for j, entry := range h {
		dst[j] += xi * entry
		sum += entry * x[j]
	}
	return sum
}

// symUpdateRow adds ui·v + vi·u to h, and then does as symRow.
func symUpdateRow(dst, h, x, u, v []float64, xi, ui, vi float64) (sum float64) {
	dst, x, u, v = dst[:len(h)], x[:len(h)], u[:len(h)], v[:len(h)]
	for j, entry := range h {
		entry += ui*v[j] + vi*u[j]
		h[j] = entry
		dst[j] += xi * entry
		sum += entry * x[j]
	}
	return sum
}

// goLanes is the panel width of the Go kernels.
const goLanes = 4

// packRow writes w·(row − shift) to dst in pieces of lanes entries that lie
// panelStride apart. It fills up the last piece with zeros.
func packRow(dst []float64, panelStride int, row, shift []float64, w float64, _ int) {
	for j := 0; j < len(row); j += goLanes {
		var piece [goLanes]float64
		for k, v := range row[j:min(j+goLanes, len(row))] {
			piece[k] = w * (v - shift[j+k])
		}
		*(*[goLanes]float64)(dst[j/goLanes*panelStride:]) = piece
	}
}

// tile returns the kernel that adds sign·PᵀQ to the first lanes rows of c. P is
// the panel p, and Q is as many rows of the given number of panels from q on.
func tile(panels int) tileKernel {
	return func(c []float64, stride int, sign float64, p, q []float64, panelStride int) {
		for j := range panels {
			for i := 0; i < goLanes; i += 2 {
				halfTile(c[i*stride+j*goLanes:], stride, sign, p, q[j*panelStride:], i)
			}
		}
	}
}

// halfTile is rows i and i+1 of a tile of one panel: eight sums are what the
// compiler can keep in registers on every processor.
func halfTile(c []float64, stride int, sign float64, p, q []float64, i int) {
	var a0, a1, a2, a3, b0, b1, b2, b3 float64
	p, q = p[i:], q[:len(p)]
	for k := 3; k < len(q); k += goLanes { // counting a row's last entry spares bounds checks
		a, b := p[k-3], p[k-2]
		a0, b0 = a0+a*q[k-3], b0+b*q[k-3]
		a1, b1 = a1+a*q[k-2], b1+b*q[k-2]
		a2, b2 = a2+a*q[k-1], b2+b*q[k-1]
		a3, b3 = a3+a*q[k], b3+b*q[k]
	}
	axpyTo(c, sign, []float64{a0, a1, a2, a3}, c)
	axpyTo(c[stride:], sign, []float64{b0, b1, b2, b3}, c[stride:])
}

// mulSparse sets dst = Ax, where A is the first len(dst) rows that indptr gives.
func mulSparse(dst []float64, indptr []int, indices []int32, data, x []float64) {
	for i := range dst {
		lo, hi, sum := indptr[i], indptr[i+1], 0.0
		values := data[lo:hi]
		for k, j := range indices[lo:hi] {
			sum += values[k] * x[j]
		}
		dst[i] = sum
	}
}

// addSparse adds Aᵀu to dst, where A is the first len(u) rows that indptr gives.
func addSparse(dst []float64, indptr []int, indices []int32, data, u []float64) {
	for i, weight := range u {
		lo, hi := indptr[i], indptr[i+1]
		values := data[lo:hi]
		for k, j := range indices[lo:hi] {
			dst[j] += weight * values[k]
		}
	}
}

// mulDiagonals sets dst to the entries of Ax from row on, and returns their dot
// product with the same entries of x. starts has two numbers (v, k) for each
// diagonal of A, which say that A[i, i+k] is values[v+i].
func mulDiagonals(dst, values, x []float64, row int, starts []int) float64 {
	clear(dst)
	for ; len(starts) > 0; starts = starts[2:] {
		entries, xs := values[starts[0]+row:][:len(dst)], x[starts[1]+row:][:len(dst)]
		for i := range dst {
			dst[i] += entries[i] * xs[i]
		}
	}
	return dot(dst, x[row:])
}
