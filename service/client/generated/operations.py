"""Written from the schemas by `make generate`. Do not edit."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from cointegrate.service.client.caller import Caller
from cointegrate.service.client.generated import results
from cointegrate.service.client.requests import Data


class Operations(Caller):
    def analyze(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        level: float | None = None,
        significance: float | None = None,
        seed: int | None = None,
        detect_seasons: bool | None = None,
        detect_breaks: bool | None = None,
        beta: Mapping[str, Any] | None = None,
        lags: int | Literal["aic", "bic", "hq"] | str | None = None,
        x_adjusts: bool | None = None,
        charts: bool | None = None,
        **options: Any,
    ) -> results.Analysis:
        """Study one relation from start to finish.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            level: The confidence level of the intervals. Default: 0.95.
            significance: The size of the test. Default: 0.05.
            seed: Seed of the random draws. Default: 0.
            detect_seasons: Add seasonal dummies if the data show a pattern and `seasonal` is left out.
                Default: true.
            detect_breaks: Look for shifts of the level or the slopes at unknown dates, and allow for them.
                Default: true.
            beta: The slope of each x, if theory gives the relation y = β'x. The verdict then comes from a
                much stronger test, of whether that spread returns.
            lags: Lagged differences, or their criterion, for every test and model that has them. Default:
                each one's own. Takes aic, bic, hq.
            x_adjusts: False states that only y corrects a gap, which shortens the intervals. If untrue, they
                miss. Default: true.
            charts: Whether to return the data behind the report's plots. Default: true.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("analyze", results.Analysis, locals())

    def estimate(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        level: float | None = None,
        null: Mapping[str, Any] | None = None,
        restrictions: Iterable[Mapping[str, Any]] | None = None,
        include: Iterable[Literal["residuals", "fitted", "instruments"] | str] | None = None,
        checks: bool | None = None,
        method: Mapping[str, Any]
        | Literal[
            "ols",
            "filter_iv",
            "piv",
            "fm_piv",
            "iv",
            "spurious_iv",
            "deterministic_iv",
            "bc_ols",
            "fmols",
            "ecm",
            "phillips_loretan",
            "dols",
            "ccr",
            "imols",
            "taols",
            "johansen",
            "bootstrap_lr",
        ]
        | str
        | None = None,
        **options: Any,
    ) -> results.Estimate:
        """Estimate a long-run relation.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            level: The confidence level of the intervals. Default: 0.95.
            null: Name to the value that its t-ratio tests. Default: zero.
            restrictions: Tested jointly in `wald`. Default: every slope equals its `null`.
            include: Series to return. Takes residuals, fitted, instruments.
            checks: Whether to look at how the data suit the model. If false, side tables and diagnostics are
                null, and an `auto` p-value is simulated. Unusable data are refused either way. Default: true.
            method: The estimator. Takes ols, filter_iv, piv, fm_piv, iv, spurious_iv, deterministic_iv,
                bc_ols, fmols, ecm, phillips_loretan, dols, ccr, imols, taols, johansen, bootstrap_lr.
                Default: fmols.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("estimate", results.Estimate, locals())

    def compare(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        level: float | None = None,
        null: Mapping[str, Any] | None = None,
        restrictions: Iterable[Mapping[str, Any]] | None = None,
        include: Iterable[Literal["residuals", "fitted", "instruments"] | str] | None = None,
        checks: bool | None = None,
        methods: Iterable[
            Mapping[str, Any]
            | Literal[
                "ols",
                "filter_iv",
                "piv",
                "fm_piv",
                "iv",
                "spurious_iv",
                "deterministic_iv",
                "bc_ols",
                "fmols",
                "ecm",
                "phillips_loretan",
                "dols",
                "ccr",
                "imols",
                "taols",
                "johansen",
                "bootstrap_lr",
            ]
            | str
        ]
        | None = None,
        **options: Any,
    ) -> results.Comparison:
        """Fit several estimators.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            level: The confidence level of the intervals. Default: 0.95.
            null: Name to the value that its t-ratio tests. Default: zero.
            restrictions: Tested jointly in `wald`. Default: every slope equals its `null`.
            include: Series to return. Takes residuals, fitted, instruments.
            checks: Whether to look at how the data suit the model. If false, side tables and diagnostics are
                null, and an `auto` p-value is simulated. Unusable data are refused either way. Default: true.
            methods: The estimators, each fitted as /v1/estimate would. Takes ols, filter_iv, piv, fm_piv, iv,
                spurious_iv, deterministic_iv, bc_ols, fmols, ecm, phillips_loretan, dols, ccr, imols, taols,
                johansen, bootstrap_lr. Default: ols, filter_iv, fm_piv, fmols, dols, taols, johansen.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("compare", results.Comparison, locals())

    def test(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        test: Mapping[str, Any]
        | Literal[
            "iv_ecm",
            "iv_adl",
            "iv_eg",
            "iv_eg_plus",
            "ecm",
            "adl",
            "engle_granger",
            "phillips_ouliaris",
            "johansen",
            "bounds",
            "combined",
            "hansen_lc",
            "shin",
            "gregory_hansen",
            "adf",
            "dfgls",
            "phillips_perron",
            "kpss",
            "zivot_andrews",
            "local_whittle",
        ]
        | str
        | None = None,
        significance: float | None = None,
        checks: bool | None = None,
        **options: Any,
    ) -> results.HypothesisResult:
        """Test for cointegration or a unit root.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            test: The test. Those of one series examine y. Takes iv_ecm, iv_adl, iv_eg, iv_eg_plus, ecm, adl,
                engle_granger, phillips_ouliaris, johansen, bounds, combined, hansen_lc, shin, gregory_hansen,
                adf, dfgls, phillips_perron, kpss, zivot_andrews, local_whittle. Default: engle_granger.
            significance: The size of the test. Default: 0.05.
            checks: Whether to look at how the data suit the model. If false, side tables and diagnostics are
                null, and an `auto` p-value is simulated. Unusable data are refused either way. Default: true.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("test", results.HypothesisResult, locals())

    def vecm(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        variables: Iterable[str] | None = None,
        case: int | None = None,
        lags: int | Literal["aic", "bic", "hq"] | str | None = None,
        max_lags: int | None = None,
        rank: int | Literal["auto", "trace"] | str | None = None,
        restricted_exog: Iterable[str] | None = None,
        restrictions: Mapping[str, Any] | None = None,
        horizon: int | None = None,
        forecast: bool | None = None,
        future_exog: Mapping[str, Any] | None = None,
        diagnostic_lags: int | None = None,
        draws: int | None = None,
        bootstrap_tests: Iterable[
            Literal["diagnostics", "exclusion", "weak_exogeneity", "stationarity", "causality"] | str
        ]
        | None = None,
        seed: int | None = None,
        level: float | None = None,
        **options: Any,
    ) -> results.VecmResult:
        """Fit a vector error-correction model.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            variables: The integrated series, in the order of the normalisation and of the Cholesky factor.
                Default: `y` and `x`, which by default are all with no other role.
            case: 1: no constant; 2: restricted constant; 3: free constant; 4: restricted trend; 5: free
                trend. It overrides `trend`, from which the default comes.
            lags: Lagged differences, or the criterion that chooses them. Takes aic, bic, hq. Default: aic.
            max_lags: The most lags that the criterion considers. By default it grows with T.
            rank: The number of relations. `trace`: the first that the trace test keeps at 5%. `auto`: the
                same, but where there is a `combined` test, zero exactly if that does not reject. Takes auto,
                trace. Default: auto.
            restricted_exog: Series that enter only the relations, dated t − 1, and do not adjust to them.
                `transform` applies to them.
            restrictions: Linear restrictions on β and α.
            horizon: Periods ahead, for forecasts and responses. Default: 12, but a forecast goes as far as
                its future values do.
            forecast: Whether to forecast. By default yes, unless it lacks future values and neither
                `future_exog` nor `horizon` is given.
            future_exog: The next values of each `exog` and `restricted_exog`, in the units of `series`.
                Default: the rows of `series` that follow the sample.
            diagnostic_lags: Lags in the tests of autocorrelation and ARCH. Default: 2.
            draws: Samples in each bootstrap, or 0 for none. Default: 399, or 199 if they are costly and in
                each of `bootstrap_tests`.
            bootstrap_tests: The further tests that get a bootstrap p-value. Default: all that are not costly.
            seed: Seed of the random draws. Default: 0.
            level: The confidence level of the intervals. Default: 0.95.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("vecm", results.VecmResult, locals())

    def ardl(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        case: int | None = None,
        orders: Mapping[str, Any] | Iterable[int] | None = None,
        criterion: Literal["aic", "bic", "hq"] | str | None = None,
        max_lags: int | None = None,
        asymmetric: Iterable[str] | None = None,
        covariance: Literal["classical", "hc0", "hc1"] | str | None = None,
        horizon: int | None = None,
        future: Mapping[str, Any] | None = None,
        diagnostic_lags: int | None = None,
        draws: int | None = None,
        seed: int | None = None,
        level: float | None = None,
        significance: float | None = None,
        **options: Any,
    ) -> results.ArdlResult:
        """Fit an ARDL model, with its bounds tests.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Regressors, stationary or integrated. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            case: 1: no constant; 2: restricted constant; 3: free constant; 4: restricted trend; 5: free
                trend. It overrides `trend`, from which the default comes.
            orders: Name to its longest lag in levels: at least 1 for y, and 0 for an x that enters only at t.
                `criterion` chooses those that are left out. An asymmetric x is NAME+ and NAME-, or NAME for
                both. A list gives the orders of y and of each x.
            criterion: Chooses the orders that are not given. Takes aic, bic, hq. Default: aic.
            max_lags: The highest order that the search considers. By default it grows with T.
            asymmetric: The x whose rises and falls each get their own effect.
            covariance: Of the standard errors: SSR/(N − K), White's, or White's times N/(N − K). Takes
                classical, hc0, hc1. Default: classical.
            horizon: The last period of the multipliers. Default: 20.
            future: For a forecast: the next values of every x and `exog`, in the units of `series`. The
                forecast is as long as they are. Default: the rows of `series` that follow the last value of
                y.
            diagnostic_lags: Of the autocorrelation and ARCH tests. Default: 4, or 2 under 50 rows.
            draws: Of each bootstrap, or 0 for none. Default: 999, or fewer if costly.
            seed: Seed of the random draws. Default: 0.
            level: The confidence level of the intervals. Default: 0.95.
            significance: The size of the test. Default: 0.05.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("ardl", results.ArdlResult, locals())

    def breaks(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        shift: Literal["regime", "level"] | str | None = None,
        max_breaks: int | None = None,
        trim: float | None = None,
        count: Literal["test", "bic", "lwz"] | str | int | None = None,
        dols: Mapping[str, Any] | None = None,
        lags: int | Literal["aic", "bic", "hq"] | str | None = None,
        level: float | None = None,
        significance: float | None = None,
        draws: int | None = None,
        seed: int | None = None,
        **options: Any,
    ) -> results.BreakSearch:
        """Find when a relation changed.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            shift: `level`: only the constant changes. `regime`: so do the trend and the slopes. Takes regime,
                level. Default: regime.
            max_breaks: The most breaks to look for. Default: 3.
            trim: The least share of the rows in each regime. Default: 0.15.
            count: The number of breaks, or what chooses it. `bic` and `lwz` find many false breaks. Takes
                test, bic, lwz. Default: test.
            dols: Add leads and lags of Δx to the regression.
            lags: Lagged differences in the tests, or the criterion that chooses them. Takes aic, bic, hq.
                Default: bic.
            level: The confidence level of the intervals. Default: 0.95.
            significance: The size of the test. Default: 0.05.
            draws: Bootstrap samples for each test, or 0 for none. Default: 199 to 999, by their cost.
            seed: Seed of the random draws. Default: 0.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("breaks", results.BreakSearch, locals())

    def threshold(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        draws: int | None = None,
        seed: int | None = None,
        level: float | None = None,
        significance: float | None = None,
        model: Literal["kink", "tar", "mtar", "band", "vecm"] | str | None = None,
        lags: int | Literal["aic", "bic", "hq"] | str | None = None,
        max_lags: int | None = None,
        beta: Iterable[float] | None = None,
        threshold: float | Iterable[float] | None = None,
        trim: float | None = None,
        **options: Any,
    ) -> results.ThresholdResult:
        """Ask whether a gap closes faster on one side, or only beyond a cost.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            draws: Of each bootstrap, or 0 for none. Default: 999, or fewer if costly.
            seed: Seed of the random draws. Default: 0.
            level: The confidence level of the intervals. Default: 0.95.
            significance: The size of the test. Default: 0.05.
            model: `kink`: the gap returns to a level of its own, at one speed from below and another from
                above. `tar`: it returns to zero. `mtar`: its speed depends on whether it last rose or fell.
                `band`: it has a third speed near zero. `vecm`: every coefficient of a VECM switches. Takes
                kink, tar, mtar, band, vecm. Default: kink.
            lags: Lagged differences, or the criterion that chooses them. Takes aic, bic, hq. Default: bic.
            max_lags: The most lags that the criterion considers. By default it grows with T.
            beta: Known slopes, one for each x. Default: estimated.
            threshold: A known threshold; for `band` two, on either side of zero. It is measured from the
                gap's mean, unless `trend` is `n`. In `vecm` it is a level of y − β'x, so give `beta` too.
                Default: searched.
            trim: The least share of rows that the search leaves in a regime. Default: 0.15.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("threshold", results.ThresholdResult, locals())

    def fractional(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        draws: int | None = None,
        seed: int | None = None,
        level: float | None = None,
        significance: float | None = None,
        bandwidth: int | None = None,
        **options: Any,
    ) -> results.FractionalResult:
        """Measure long memory, and test for fractional cointegration.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            draws: Of each bootstrap, or 0 for none. Default: 999, or fewer if costly.
            seed: Seed of the random draws. Default: 0.
            level: The confidence level of the intervals. Default: 0.95.
            significance: The size of the test. Default: 0.05.
            bandwidth: m, the number of low frequencies that are used. Default: T^0.65, rounded down.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("fractional", results.FractionalResult, locals())

    def calibrate(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        methods: Iterable[
            Mapping[str, Any]
            | Literal[
                "ols",
                "filter_iv",
                "piv",
                "fm_piv",
                "iv",
                "spurious_iv",
                "deterministic_iv",
                "bc_ols",
                "fmols",
                "ecm",
                "phillips_loretan",
                "dols",
                "ccr",
                "imols",
                "taols",
                "johansen",
                "bootstrap_lr",
            ]
            | str
        ]
        | None = None,
        replications: int | None = None,
        seed: int | None = None,
        level: float | None = None,
        **options: Any,
    ) -> results.Calibration:
        """Judge estimators on data like yours.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            methods: The estimators to judge, all of one `rank`, which the fitted model takes. Default: those
                of /v1/analyze, with few draws in the bootstrap. Takes ols, filter_iv, piv, fm_piv, iv,
                spurious_iv, deterministic_iv, bc_ols, fmols, ecm, phillips_loretan, dols, ccr, imols, taols,
                johansen, bootstrap_lr.
            replications: Replications of each design. Default: 500.
            seed: Seed of the random draws. Default: 0.
            level: The confidence level of the intervals. Default: 0.95.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("calibrate", results.Calibration, locals())

    def screen(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        test: Mapping[str, Any]
        | Literal[
            "iv_ecm",
            "iv_adl",
            "iv_eg",
            "iv_eg_plus",
            "ecm",
            "adl",
            "engle_granger",
            "phillips_ouliaris",
            "johansen",
            "bounds",
            "combined",
            "hansen_lc",
            "shin",
            "gregory_hansen",
            "adf",
            "dfgls",
            "phillips_perron",
            "kpss",
            "zivot_andrews",
            "local_whittle",
        ]
        | str
        | None = None,
        top: int | None = None,
        direction: Literal["listed", "best"] | str | None = None,
        weighted: bool | None = None,
        holdout: float | None = None,
        bootstrap_top: int | None = None,
        **options: Any,
    ) -> results.Screening:
        """Search many series for cointegrated pairs.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            test: Any test of a pair. `engle_granger` is much the fastest. Takes iv_ecm, iv_adl, iv_eg,
                iv_eg_plus, ecm, adl, engle_granger, phillips_ouliaris, johansen, bounds, combined, hansen_lc,
                shin, gregory_hansen, adf, dfgls, phillips_perron, kpss, zivot_andrews, local_whittle.
                Default: engle_granger.
            top: How many of the best pairs to return. Default: 50.
            direction: `listed`: the earlier series is y, a choice that the data play no part in. `best`: test
                both ways, keep the stronger and double its p-value. Takes listed, best. Default: listed.
            weighted: Whether `engle_granger` takes the p-value of a spread whose volatility shifts from a
                regression that weights the rows by their precision. False gives the p-values of release 0.2.
                Default: true.
            holdout: The share of the rows, at the end, that plays no part in picking the pairs. Each fixed
                spread is then tested on them. Default: 0.
            bootstrap_top: How many of the best pairs also get a bootstrap p-value. All do if `test` asks for
                the bootstrap. Default: 5.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("screen", results.Screening, locals())

    def rolling(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        method: Mapping[str, Any]
        | Literal[
            "ols",
            "filter_iv",
            "piv",
            "fm_piv",
            "iv",
            "spurious_iv",
            "deterministic_iv",
            "bc_ols",
            "fmols",
            "ecm",
            "phillips_loretan",
            "dols",
            "ccr",
            "imols",
            "taols",
            "johansen",
            "bootstrap_lr",
        ]
        | str
        | None = None,
        window: int | None = None,
        step: int | None = None,
        expanding: bool | None = None,
        level: float | None = None,
        test: Mapping[str, Any]
        | Literal[
            "iv_ecm",
            "iv_adl",
            "iv_eg",
            "iv_eg_plus",
            "ecm",
            "adl",
            "engle_granger",
            "phillips_ouliaris",
            "johansen",
            "bounds",
            "combined",
            "hansen_lc",
            "shin",
            "gregory_hansen",
            "adf",
            "dfgls",
            "phillips_perron",
            "kpss",
            "zivot_andrews",
            "local_whittle",
        ]
        | str
        | None = None,
        **options: Any,
    ) -> results.RollingEstimates:
        """Estimate on moving or growing windows.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            method: The estimator. Takes ols, filter_iv, piv, fm_piv, iv, spurious_iv, deterministic_iv,
                bc_ols, fmols, ecm, phillips_loretan, dols, ccr, imols, taols, johansen, bootstrap_lr.
                Default: fmols.
            window: Observations in each window, or in the first if `expanding`. Default: half of them.
            step: Observations between the ends of two windows. Default: 1.
            expanding: Start every window at the first observation. Default: false.
            level: The confidence level of the intervals. Default: 0.95.
            test: A test to run on each window too. Takes iv_ecm, iv_adl, iv_eg, iv_eg_plus, ecm, adl,
                engle_granger, phillips_ouliaris, johansen, bounds, combined, hansen_lc, shin, gregory_hansen,
                adf, dfgls, phillips_perron, kpss, zivot_andrews, local_whittle.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("rolling", results.RollingEstimates, locals())

    def monitor(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        calibration_end: str | int | float | None = None,
        horizon: int | None = None,
        detector: Mapping[str, Any] | Literal["cusum", "wagner_wied"] | str | None = None,
        significance: float | None = None,
        draws: int | None = None,
        seed: int | None = None,
        **options: Any,
    ) -> results.Monitoring:
        """Watch a fitted relation for a change.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            calibration_end: The last period to which the relation is fitted, or a row number. Later rows are
                watched.
            horizon: How many rows to watch, with those still to come. Default: as many as calibrate.
            detector: The statistic that is watched. Takes cusum, wagner_wied. Default: cusum.
            significance: The chance of any false alarm in the whole horizon. Default: 0.05.
            draws: Behind the threshold. 0 gives the statistics alone. Default: 999.
            seed: Seed of the random draws. Default: 0.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("monitor", results.Monitoring, locals())

    def kalman(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        calibration_end: str | int | float | None = None,
        parameters: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> results.DriftingSlopes:
        """Follow slopes that drift.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            calibration_end: The last period to which the parameters are fitted, or a row number. Only later
                figures are free of look-ahead. Default: the last.
            parameters: Default: those of maximum likelihood.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("kalman", results.DriftingSlopes, locals())

    def filter(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        filter: Mapping[str, Any]
        | Literal[
            "hp",
            "hp_one_sided",
            "hp_boosted",
            "local_level",
            "hamilton",
            "baxter_king",
            "christiano_fitzgerald",
            "fractional_difference",
        ]
        | str
        | None = None,
        **options: Any,
    ) -> results.Filtered:
        """Split series into trend and cycle.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            filter: The filter. Takes hp, hp_one_sided, hp_boosted, local_level, hamilton, baxter_king,
                christiano_fitzgerald, fractional_difference. Default: hp.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("filter", results.Filtered, locals())

    def correlogram(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        method: Mapping[str, Any]
        | Literal[
            "ols",
            "filter_iv",
            "piv",
            "fm_piv",
            "iv",
            "spurious_iv",
            "deterministic_iv",
            "bc_ols",
            "fmols",
            "ecm",
            "phillips_loretan",
            "dols",
            "ccr",
            "imols",
            "taols",
            "johansen",
            "bootstrap_lr",
        ]
        | str
        | None = None,
        max_lag: int | None = None,
        **options: Any,
    ) -> results.Correlogram:
        """Correlograms of the residuals.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            method: The estimator whose residuals are examined. Takes ols, filter_iv, piv, fm_piv, iv,
                spurious_iv, deterministic_iv, bc_ols, fmols, ecm, phillips_loretan, dols, ccr, imols, taols,
                johansen, bootstrap_lr. Default: ols.
            max_lag: Default: 10·log₁₀T, but at most T/4.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("correlogram", results.Correlogram, locals())

    def panel_analyze(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        exclude_units: Iterable[str | int | float] | None = None,
        time_effects: bool | None = None,
        level: float | None = None,
        significance: float | None = None,
        draws: int | None = None,
        seed: int | None = None,
        detect_seasons: bool | None = None,
        **options: Any,
    ) -> results.PanelAnalysis:
        """Study a panel of countries or firms from start to finish.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            exclude_units: Units to leave out, such as totals.
            time_effects: Subtract from y and each x its mean over the units present at each date. Default:
                false.
            level: The confidence level of the intervals. Default: 0.95.
            significance: The size of the test. Default: 0.05.
            draws: Bootstrap draws of the cointegration tests. Default: 999, or down to 199 if costly.
            seed: Seed of the random draws. Default: 0.
            detect_seasons: Add seasonal dummies if the data show a pattern. Default: true.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("panel/analyze", results.PanelAnalysis, locals())

    def panel_estimate(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        exclude_units: Iterable[str | int | float] | None = None,
        time_effects: bool | None = None,
        method: Mapping[str, Any]
        | Literal[
            "pooled_bewley",
            "robust_mean_group",
            "mean_group",
            "pmg",
            "dfe",
            "group_fmols",
            "pooled_fmols",
            "group_dols",
            "pooled_dols",
            "cce_mg",
            "cce_pooled",
        ]
        | str
        | None = None,
        level: float | None = None,
        null: Mapping[str, Any] | None = None,
        **options: Any,
    ) -> results.PanelEstimate:
        """Estimate the long-run relation of a panel.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            exclude_units: Units to leave out, such as totals.
            time_effects: Subtract from y and each x its mean over the units present at each date. Default:
                false.
            method: The estimator. Takes pooled_bewley, robust_mean_group, mean_group, pmg, dfe, group_fmols,
                pooled_fmols, group_dols, pooled_dols, cce_mg, cce_pooled. Default: pooled_bewley.
            level: The confidence level of the intervals. Default: 0.95.
            null: Name of an x to the value that is tested. Default: zero.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("panel/estimate", results.PanelEstimate, locals())

    def panel_test(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        exclude_units: Iterable[str | int | float] | None = None,
        time_effects: bool | None = None,
        test: Mapping[str, Any]
        | Literal[
            "pedroni",
            "kao",
            "westerlund",
            "iv_ecm",
            "factor_ecm",
            "ips",
            "fisher_adf",
            "cips",
            "cd",
            "slope_homogeneity",
        ]
        | str
        | None = None,
        significance: float | None = None,
        **options: Any,
    ) -> results.PanelTestResult:
        """Test a panel for cointegration, unit roots, dependence or equal slopes.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            exclude_units: Units to leave out, such as totals.
            time_effects: Subtract from y and each x its mean over the units present at each date. Default:
                false.
            test: The test. One of a unit root takes y alone. Takes pedroni, kao, westerlund, iv_ecm,
                factor_ecm, ips, fisher_adf, cips, cd, slope_homogeneity. Default: pedroni.
            significance: The size of the test. Default: 0.05.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("panel/test", results.PanelTestResult, locals())

    def batch(
        self,
        data: Data,
        *,
        day_first: bool | None = None,
        start: str | int | float | None = None,
        end: str | int | float | None = None,
        transform: Literal["none", "log", "diff", "log_diff", "asinh"]
        | str
        | Mapping[str, Any]
        | None = None,
        missing: Literal["trim", "drop", "interpolate"] | str | None = None,
        y: str | None = None,
        x: Iterable[str] | None = None,
        trend: Literal["n", "c", "ct", "ctt"] | str | None = None,
        exog: Iterable[str] | None = None,
        seasonal: int | None = None,
        breaks: Iterable[str | int | float | Mapping[str, Any]] | None = None,
        outliers: Iterable[str | int | float] | None = None,
        exog_enters: Literal["levels", "changes"] | str | None = None,
        method: Mapping[str, Any]
        | Literal[
            "ols",
            "filter_iv",
            "piv",
            "fm_piv",
            "iv",
            "spurious_iv",
            "deterministic_iv",
            "bc_ols",
            "fmols",
            "ecm",
            "phillips_loretan",
            "dols",
            "ccr",
            "imols",
            "taols",
            "johansen",
            "bootstrap_lr",
        ]
        | str
        | None = None,
        test: Mapping[str, Any]
        | Literal[
            "iv_ecm",
            "iv_adl",
            "iv_eg",
            "iv_eg_plus",
            "ecm",
            "adl",
            "engle_granger",
            "phillips_ouliaris",
            "johansen",
            "bounds",
            "combined",
            "hansen_lc",
            "shin",
            "gregory_hansen",
            "adf",
            "dfgls",
            "phillips_perron",
            "kpss",
            "zivot_andrews",
            "local_whittle",
        ]
        | str
        | None = None,
        level: float | None = None,
        **options: Any,
    ) -> results.Batch:
        """Estimate or test on many data sets at once.

        Args:
            data: A DataFrame with the dates as its index, a mapping from name to values, or a file's path.
            day_first: Whether 01/02/2024 in `index` is the first of February.
            start: The first period used, spelt as `index` allows, or a row number. Default: the first.
            end: The last period used. A coarser date covers its whole period. Default: the last.
            transform: One transform for all but the `exog` series, or a map from name to transform. Takes
                none, log, diff, log_diff, asinh. Default: none.
            missing: Ragged ends are always cut. Inner gaps are refused, dropped or interpolated. Takes trim,
                drop, interpolate. Default: trim.
            y: The dependent series. Default: the first with no other role.
            x: Integrated regressors. Default: all with no other role.
            trend: None, a constant, also a linear trend, or also a quadratic one. Takes n, c, ct, ctt.
                Default: c.
            exog: Dummies or stationary covariates.
            seasonal: The period of centred seasonal dummies.
            breaks: Dates on which a new level begins, or objects that also give a `kind`.
            outliers: Dates that get a dummy of their own.
            exog_enters: `levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it
                enters the equations of the changes. By default each method follows its own convention. Takes
                levels, changes.
            method: The estimator. Default: `fmols`, unless `test` is given. Takes ols, filter_iv, piv,
                fm_piv, iv, spurious_iv, deterministic_iv, bc_ols, fmols, ecm, phillips_loretan, dols, ccr,
                imols, taols, johansen, bootstrap_lr.
            test: The test. Default: `engle_granger`, unless `method` is given. Takes iv_ecm, iv_adl, iv_eg,
                iv_eg_plus, ecm, adl, engle_granger, phillips_ouliaris, johansen, bounds, combined, hansen_lc,
                shin, gregory_hansen, adf, dfgls, phillips_perron, kpss, zivot_andrews, local_whittle.
            level: The confidence level of the intervals. Default: 0.95.
            options: How to read a file, such as `sheet` or `date_column`.
        """
        return self._ask("batch", results.Batch, locals())
