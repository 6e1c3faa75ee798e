using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FactorCov.Benchmarks;

/// <summary>The estimator with the soft rule, written the obvious way in Math.NET.</summary>
internal static class ObviousFit
{
    public static Cholesky<double> Run(Matrix<double> returns, Matrix<double> factors)
    {
        int days = returns.RowCount;
        Matrix<double> design = factors.InsertColumn(0, Vector<double>.Build.Dense(days, 1));
        Matrix<double> residuals = returns - (design * design.QR().Solve(returns));
        Matrix<double> squares = residuals.PointwiseMultiply(residuals);
        Matrix<double> s = residuals.TransposeThisAndMultiply(residuals) / days;
        Matrix<double> q = squares.TransposeThisAndMultiply(squares) / days;
        double omega = 1.25 * Math.Sqrt(Math.Log(returns.ColumnCount) / days);
        Matrix<double> kept = s.Map2(
            (x, y) => Math.Sign(x) * Math.Max(0, Math.Abs(x) - (omega * Math.Sqrt(Math.Max(0, y - (x * x))))), q);
        kept.SetDiagonal(s.Diagonal());
        return kept.Cholesky();
    }
}
