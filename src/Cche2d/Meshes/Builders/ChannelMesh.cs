using MathNet.Numerics.Interpolation;

namespace Cche2d.Meshes.Builders;

/// <summary>Sections at right angles to a spline through a centreline. Row 0 is the right bank.</summary>
internal static class ChannelMesh
{
    /// <summary>
    /// Half the width over the radius, beyond which a bend is eased. At 1 the inner bank folds.
    /// </summary>
    private const double TooTight = 0.9;

    /// <summary>Half the width over the radius, to which a bend is eased.</summary>
    private const double Eased = 0.75;

    /// <summary>Easing may move the centreline by this share of the width.</summary>
    private const double MostShift = 0.5;

    private const int MostSweeps = 20_000;
    private const int MostSamples = 50_000;

    /// <param name="widths">By point of the centreline (m).</param>
    public static MeshData Build(
        Point[] centreline,
        double[] widths,
        int along,
        double[] across,
        List<string> warnings
    )
    {
        var curve = new Curve(centreline, isSmooth: true);
        IInterpolation width =
            widths.Length < 3
                ? LinearSpline.InterpolateSorted(curve.Shares, widths)
                : CubicSpline.InterpolatePchipSorted(curve.Shares, widths);
        double[] sections = Curve.Spacing(along);
        double halfStep = 0.5 / along;
        var tested = sections.Concat(curve.Shares);
        if (tested.Any(share => IsTight(curve, share, width.Interpolate(share), halfStep)))
        {
            curve = Ease(curve, width, widths.Min(), warnings);
        }

        Point[] middles = [.. sections.Select(curve.At)];
        Point[] spans = [.. sections.Select(share => width.Interpolate(share) * curve.Tangent(share).Left)];
        var mesh = MeshData.Of(across.Length, along + 1, Node);
        if (Outline.FindCrossing(mesh) is { } place)
        {
            throw TooTightAt(place);
        }

        return mesh;

        Point Node(int row, int column) => middles[column] + (across[row] - 0.5) * spans[column];
    }

    /// <summary>
    /// Whether the direction turns too fast over a section's reach, or over a tenth of the width.
    /// </summary>
    private static bool IsTight(Curve curve, double share, double width, double halfStep)
    {
        double reach = Math.Min(halfStep, 0.05 * width / curve.Length);
        return !TurnsGently(reach) || !TurnsGently(halfStep);

        bool TurnsGently(double half)
        {
            double first = Math.Max(share - half, 0);
            double last = Math.Min(share + half, 1);
            double angle = Turn(curve.Tangent(first), curve.Tangent(last));
            return 0.5 * width * angle < TooTight * (last - first) * curve.Length;
        }
    }

    private static double Turn(Point from, Point to) => Math.Abs(Math.Atan2(from.Cross(to), from.Dot(to)));

    private static InputException TooTightAt(Point place) =>
        new(
            $"The centerline bends too tightly for its width near x = {place.X:G8}, y = {place.Y:G8}, "
                + "so the banks would cross. Ease the bend, narrow the channel there, or use Mesh.between."
        );

    /// <summary>
    /// Smooths the tight places and their neighbours, which spreads each turn over a longer arc.
    /// </summary>
    private static Curve Ease(Curve curve, IInterpolation width, double leastWidth, List<string> warnings)
    {
        double[] shares = Curve.Spacing((int)Math.Clamp(6 * curve.Length / leastWidth, 8, MostSamples));
        Point[] original = [.. shares.Select(curve.At)];
        Point[] points = [.. original];
        double[] widths = [.. shares.Select(width.Interpolate)];
        int[] tight = [.. Enumerable.Range(1, points.Length - 2).Where(IsTooCurved)];
        for (int sweep = 0; tight.Length > 0; sweep++)
        {
            int[] moved = [.. Around(tight, reach: 3)];
            foreach (int n in moved)
            {
                points[n] += 0.25 * (0.5 * (points[n - 1] + points[n + 1]) - points[n]);
            }

            if (sweep == MostSweeps || moved.Any(n => Shift(n) > MostShift * widths[n]))
            {
                throw TooTightAt(original[moved.MaxBy(Shift)]);
            }

            tight = [.. Around(moved, reach: 1).Where(IsTooCurved)];
        }

        int worst = Enumerable.Range(0, points.Length).MaxBy(Shift);
        Point place = original[worst];
        warnings.Add(
            "The centerline bends too tightly for its width, so it was eased, "
                + $"by at most {Shift(worst):G3} m near x = {place.X:G8}, y = {place.Y:G8}."
        );
        return new Curve(points, isSmooth: true);

        IEnumerable<int> Around(int[] centres, int reach) =>
            centres
                .SelectMany(n => Enumerable.Range(n - reach, 2 * reach + 1))
                .Where(n => n > 0 && n < points.Length - 1)
                .Distinct();

        double Shift(int n) => (points[n] - original[n]).Length;

        bool IsTooCurved(int n)
        {
            Point behind = points[n] - points[n - 1];
            Point ahead = points[n + 1] - points[n];
            return widths[n] * Turn(behind, ahead) > Eased * (behind.Length + ahead.Length);
        }
    }
}
