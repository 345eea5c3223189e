namespace Cche2d.Meshes;

/// <summary>
/// The gradient at a node of a field held at the four cell centres round it: the report's bilinear
/// element (3.14 to 3.16). In each mesh direction it averages the differences across two edges, and
/// the centre-to-centre vectors likewise, so linear fields are exact whatever the weights. Equal
/// weights give the report's operator. Where the two weights add up to less than
/// <c>leastWeight</c>, as at a wall or a shore, the rest goes to the condition ∂φ/∂n = 0 (5.20).
/// </summary>
internal readonly struct FourNodeElement(Geometry geometry, Field xiWeight, Field etaWeight)
{
    [MethodImpl(AggressiveInlining)]
    public (Wide X, Wide Y) Gradient(Field phi, Wide leastWeight, nint k)
    {
        var (xXi, yXi, phiXi) = Differences(geometry.Xi, xiWeight, geometry.Element.XiGradient, phi, leastWeight, k);
        var (xEta, yEta, phiEta) = Differences(geometry.Eta, etaWeight, geometry.Element.EtaGradient, phi, leastWeight, k);
        var jacobian = xXi * yEta - xEta * yXi;
        var scale = (Abs(jacobian) > Tiny) & (1 / jacobian);
        return (scale * (yEta * phiXi - yXi * phiEta), scale * (xXi * phiEta - xEta * phiXi));
    }

    [MethodImpl(AggressiveInlining)]
    private static (Wide X, Wide Y, Wide Phi) Differences(
        Edges edges, Field weight, VectorField normal, Field phi, Wide leastWeight, nint k)
    {
        nint other = k - edges.Along;
        Wide first = weight[k], second = weight[other], missing = leastWeight - first - second;
        Wide x = first * edges.Span.X[k] + second * edges.Span.X[other], y = first * edges.Span.Y[k] + second * edges.Span.Y[other];
        if (Any(missing > 0))
        {
            var closed = Positive(missing) / (Square(normal.X[k]) + Square(normal.Y[k]) + Tiny);
            (x, y) = (x + closed * normal.X[k], y + closed * normal.Y[k]);
        }

        return (x, y, first * (phi[k] - phi[k - edges.Across]) + second * (phi[other] - phi[other - edges.Across]));
    }
}
