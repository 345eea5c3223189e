using Cche2d.Meshes;
using Cche2d.Meshes.Barriers;
using Cche2d.Transport;

namespace Cche2d.Scalars;

/// <summary>
/// Sets the fluxes between the own corners of a <see cref="CutCell"/>, so that each gains its share of what
/// the cell gains. The half of an open edge that ends at a split node goes to its other end. That of a
/// barrier is a <see cref="Transfer"/>, which the corners share already.
/// </summary>
/// <param name="edgeFlux">Through the ξ and η edges (m³/s).</param>
internal readonly struct CutCellRouting(Faces xi, Faces eta, VectorField edgeFlux)
{
    /// <summary>Comes after the faces took their usual fluxes, and those of split nodes were closed.</summary>
    public void Route(CutCell cell, BarrierSet barriers)
    {
        nint k = cell.Index;
        nint above = k + eta.Step;

        // Side n joins corners n and n + 1.
        ReadOnlySpan<double> inflows =
        [
            edgeFlux.Y.At(k),
            -edgeFlux.X.At(k + 1),
            -edgeFlux.Y.At(above),
            edgeFlux.X.At(k),
        ];
        Span<double> gains = stackalloc double[4];
        for (int side = 0; side < 4; side++)
        {
            int next = (side + 1) % 4;
            bool ownsFirst = cell.Owns(cell.Corners[side]);
            bool ownsNext = cell.Owns(cell.Corners[next]);
            bool isOpen = !barriers.IsClosed(cell.Corners[side], cell.Corners[next]);
            double perEnd = inflows[side] * (isOpen && ownsFirst != ownsNext ? 1 : 0.5);
            gains[side] += ownsFirst ? perEnd : 0;
            gains[next] += ownsNext ? perEnd : 0;
        }

        double share = ((gains[0] + gains[1]) + (gains[2] + gains[3])) / cell.Own.Length;
        double passed = 0;
        for (int n = 0; n + 1 < cell.Own.Length; n++)
        {
            var (from, to) = (cell.Own[n], cell.Own[n + 1]);
            passed += gains[Array.IndexOf(cell.Corners, from)] - share;
            bool isAlongRow = Math.Abs(to - from) == 1;
            double usual = 0.25 * (isAlongRow ? inflows[3] - inflows[1] : inflows[0] - inflows[2]);
            (isAlongRow ? xi : eta).Flux.At(Math.Min(from, to)) += Math.Sign(to - from) * passed - usual;
        }
    }
}
