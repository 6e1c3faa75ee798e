using static FactorCov.Data.Role;

namespace FactorCov.Data;

/// <summary>What one source, or one language, calls its columns: for each role, words with commas between.</summary>
internal sealed class Vendor(string name) : List<Vendor.Entry>
{
    public string Name => name;

    public void Add(Role role, string words) => Add(new Entry(role, words.Split(',')));

    internal sealed record Entry(Role Role, string[] Words);
}

/// <summary>
/// Every word that the rules of <see cref="Layout"/> know. To add a vendor, add an entry here and its header to
/// VendorTests. Case, accents, spaces and punctuation do not count. Within a role, the earlier word is preferred.
/// Leave out fields of one or two letters, which are more often tickers or classes of shares: the numbers tell those.
/// </summary>
internal static class Vendors
{
    public static Vendor[] All() =>
    [
        new("English")
        {
            { Date, "date, datetime, timestamp, trade date, price date, as of date, observation date, dates" },
            { Date, "trading date, trading day, business date, valuation date, nav date, year month, yyyymm" },
            { Time, "time, period" }, { Day, "day" }, { Month, "month" }, { Quarter, "quarter, qtr" }, { Year, "year" },

            // Permanent identifiers come first, because tickers change hands.
            { Asset, "permno, asset, ticker, symbol, tic, ric, isin, cusip, sedol, gvkey, secid, asset id, security" },
            { Asset, "instrument, stock, factor, series, variable, id, code, ticker symbol, stock code, security id" },
            { Asset, "identifier, name, company, firm, security name" },
            { Adjusted, "adj close, adjusted close, close adj, close adjusted, adjusted, adj price, adjusted price" },
            { Adjusted, "total return index" },
            { Close, "close, close/last, close price, closing price, settle, settlement price" },
            { Price, "price, last, nav, last price" },
            { Return, "ret, return, returns, total return, daily return, monthly return" }, { Value, "value" },
            { Open, "open, open price, opening price, adj open" }, { High, "high, high price, adj high" },
            { Low, "low, low price, adj low" },
            { Quote, "bid, ask, mid, bid price, ask price, vwap, prev close, previous close, average price" },
            { Detail, "volume, vol, adj volume, turnover, change, chg, pct change, percent change, trades" },
            { Detail, "market cap, dividend, dividends, splits, open interest" },
            { Weight, "weight, weights, wgt, wt, w, allocation, weighting, portfolio weight, pct, percent" },
            { Weight, "percentage, percent of portfolio, % of portfolio, % of assets, % of net assets, % of fund" },
            { Amount, "market value, mkt val, mkt value, mv, current value, position value, total value, value" },
            { Amount, "notional, notional value, exposure" }, { Position, "position, holding, holdings, amount" },
            { Shares, "shares, quantity, qty, units, shares held, number of shares, no. of shares, contracts, lots" },
            { Total, "total, totals, sum, grand total, subtotal, portfolio total, total portfolio" },
            { Amount, "market val, mkt. val., current market value, valuation, net market value, net exposure" },
            { Shares, "share quantity, shares/par, share/par, net quantity, net qty, quantity held, units held" },
            { Mark, "mark price, market price, current price, share price, unit price, mkt price, mark, closing" },
            { Side, "side, long/short, long or short, l/s, direction, buy/sell, b/s, position side" },
            { Currency, "currency, ccy, curr, crncy, currency code, local currency, trading currency" },
            { Currency, "instrument currency, price currency, market currency" },
            { Rate, "rate to base, fx rate to base, fx to base, fx rate, exchange rate, conversion rate, fx" },
            { Multiplier, "multiplier, mult, contract size, contract multiplier, point value, price multiplier" },
            { Account, "account number, account id, account, account no, acct, account name, portfolio, fund, book" },
            { Account, "sub account, account name/number, strategy, sleeve, broker, custodian" },
            { Listing, "exchange, listing exchange, primary exchange, mic, venue, location, country, isin, cusip" },
            { Listing, "sedol, figi" },
            { Description, "description, name, security name, security description, company, product" },
            { Description, "investment name" },
            { Class, "asset class, asset category, asset type, security type, instrument type, sec type" },
            { Strike, "strike, strike price, put/call, call/put" },
            { Notional, "notional, notional value, notional exposure" },
            { Alpha, "alpha, alphas, expected return, expected returns, exp return, forecast, mu, signal, score" },
            { Split, "adjustment factor, split factor, split ratio, split coefficient" },
        },
        new("Alpha Vantage") { { Detail, "dividend amount, split coefficient" } },
        new("Binance") { { Date, "open time" }, { Detail, "quote volume, quote asset volume, number of trades" } },
        new("Bloomberg")
        {
            { Adjusted, "TOT_RETURN_INDEX_GROSS_DVDS, TOT_RETURN_INDEX_NET_DVDS" },
            { Close, "PX_LAST, PX_CLOSE, PX_SETTLE, PX_OFFICIAL_CLOSE, FUND_NET_ASSET_VAL" },
            { Return, "DAY_TO_DAY_TOT_RETURN_GROSS_DVDS, CHG_PCT_1D" },
            { Open, "PX_OPEN" }, { High, "PX_HIGH" }, { Low, "PX_LOW" }, { Quote, "PX_BID, PX_ASK, PX_MID" },
            { Detail, "PX_VOLUME, CUR_MKT_CAP" },
        },
        new("Compustat")
        {
            { Date, "datadate" }, { Close, "prccd, prccm" }, { Open, "prcod" }, { High, "prchd" }, { Low, "prcld" },
            { Detail, "cshtrd, ajexdi" }, { Divisor, "ajexdi, ajexm" }, { Growth, "trfd, trfm" },
        },
        new("CRSP")
        {
            { Date, "DlyCalDt, MthCalDt, caldt" }, { Close | Signed, "PRC, DlyPrc, MthPrc, ALTPRC" },
            { Return, "DlyRet, MthRet, RETX" }, { Open, "OPENPRC" }, { High, "ASKHI" }, { Low, "BIDLO" },
            { Detail, "SHROUT" }, { Divisor, "CFACPR, DlyCumFacPr, MthCumFacPr" },
        },
        new("DEGIRO") { { Asset, "Symbol/ISIN, Symbool/ISIN, Ticker/ISIN, Code ISIN" } },
        new("Fidelity") { { Weight, "Percent Of Account" }, { Cash, "Pending Activity" } },
        new("Interactive Brokers")
        {
            { Asset, "Financial Instrument" }, { Weight, "% of NAV, % of Net Liq" }, { Currency, "CurrencyPrimary" },
            { Account, "ClientAccountID" }, { Listing, "Conid, Listing Exch" },
        },
        new("MetaTrader") { { Detail, "TICKVOL, tick volume, real volume" } },
        new("Refinitiv")
        {
            { Close, "TRDPRC_1, Price Close, Trade Close, TR.PriceClose" },
            { Open, "OPEN_PRC, Price Open, Trade Open" },
            { High, "HIGH_1, Price High, Trade High" }, { Low, "LOW_1, Price Low, Trade Low" },
            { Detail, "ACVOL_UNS, Trade Volume" },
        },
        new("Schwab")
        {
            { Weight, "% of Acct, % of Account" }, { Total, "Account Total, Positions Total" },
            { Cash, "Cash & Cash Investments, Cash and Money Market" },
        },
        new("Tushare")
        {
            { Asset, "ts_code" }, { Quote, "pre_close" }, { Detail, "pct_chg, amount" },
            { Growth, "adj_factor" },
        },
        new("Vanguard") { { Weight, "% of funds" } },
        new("yfinance") { { Detail, "Stock Splits, Capital Gains" } },
        new("Zerodha") { { Amount, "Cur. val, Present value" }, { Mark, "LTP" } },
        new("Chinese")
        {
            { Date, "日期, 交易日期" }, { Time, "时间" }, { Day, "日" }, { Month, "月" }, { Year, "年" },
            { Asset, "股票代码, 证券代码, 代码, 證券代號, 名称" }, { Close, "收盘, 收盘价, 收盤, 收盤價" },
            { Return, "收益率" }, { Open, "开盘, 开盘价, 開盤, 開盤價" }, { High, "最高, 最高价, 最高價" },
            { Low, "最低, 最低价, 最低價" }, { Quote, "前收盘" }, { Detail, "成交量, 成交额, 涨跌幅, 涨跌额, 振幅, 换手率" },
            { Weight, "权重" }, { Amount, "市值" }, { Shares, "数量, 持仓数量" }, { Total, "合计, 总计" },
        },
        new("Dutch and Nordic")
        {
            { Date, "dato" }, { Close, "slot, slotkoers, stängningskurs, slutkurs, sluttkurs, lukkekurs" },
            { Open, "opening, öppningskurs" }, { High, "hoog, hoogste, högsta" }, { Low, "laag, laagste, lägsta" },
            { Price, "koers" }, { Detail, "volym" },
            { Amount, "waarde" }, { Shares, "aantal, antal" }, { Total, "totaal, totalt" },
        },
        new("French")
        {
            { Month, "mois" }, { Year, "année" }, { Close, "clôture, fermeture" }, { Price, "dernier, cours" },
            { Return, "rendement" }, { Open, "ouverture, ouv." }, { High, "plus haut, haut" }, { Low, "plus bas, bas" },
            { Detail, "variation" }, { Weight, "poids, pondération" }, { Amount, "valorisation, montant" },
            { Shares, "quantité" }, { Amount, "valeur" }, { Side, "sens" }, { Currency, "devise" },
        },
        new("German")
        {
            { Date, "Datum" }, { Time, "Uhrzeit" }, { Month, "Monat" }, { Year, "Jahr" },
            { Asset, "WKN, Emittententicker, Wertpapier" }, { Close, "Schlusskurs, Schluss" },
            { Price, "Zuletzt, Kurs" },
            { Return, "Rendite" }, { Open, "Eröffnung, Eröffnungskurs, Erster" }, { High, "Hoch, Tageshoch" },
            { Low, "Tief, Tagestief" }, { Detail, "Volumen, Umsatz" }, { Weight, "Gewicht, Gewichtung, Anteil" },
            { Amount, "Marktwert, Kurswert, Wert" }, { Shares, "Stück, Anzahl" }, { Total, "Summe, Gesamt" },
            { Currency, "Währung" }, { Rate, "Devisenkurs, Wechselkurs" }, { Account, "Depot, Konto" },
        },
        new("Italian")
        {
            { Date, "data" }, { Close, "chiusura" }, { Price, "ultimo, prezzo" }, { Open, "apertura" },
            { High, "massimo" }, { Low, "minimo" }, { Detail, "volumi" }, { Weight, "peso" },
            { Amount, "controvalore" }, { Shares, "quantità" }, { Total, "totale" },
        },
        new("Japanese")
        {
            { Date, "日付, 年月日" }, { Asset, "銘柄コード, コード, 銘柄" }, { Adjusted, "調整後終値, 終値調整値" },
            { Close, "終値" }, { Open, "始値" }, { High, "高値" }, { Low, "安値" }, { Detail, "出来高, 前日比" },
            { Weight, "比率" }, { Amount, "評価額" }, { Shares, "株数" }, { Total, "合計" },
        },
        new("Korean")
        {
            { Date, "날짜, 일자" }, { Asset, "종목코드" }, { Close, "종가" }, { Open, "시가" }, { High, "고가" },
            { Low, "저가" }, { Detail, "거래량, 등락률" }, { Weight, "비중" }, { Total, "합계" },
        },
        new("Polish")
        {
            { Close, "zamknięcie" }, { Open, "otwarcie" }, { High, "najwyższy" }, { Low, "najniższy" },
            { Detail, "wolumen" }, { Weight, "waga, udział" }, { Total, "razem" },
        },
        new("Russian")
        {
            { Date, "дата" }, { Asset, "тикер" }, { Close, "закрытие" }, { Price, "цена" },
            { Open, "открытие, откр." }, { High, "максимум, макс." }, { Low, "минимум, мин." },
            { Detail, "объём, объем, изм." }, { Weight, "вес, доля" }, { Total, "итого" },
        },
        new("Spanish and Portuguese")
        {
            { Date, "fecha" }, { Month, "mes" }, { Year, "año" }, { Asset, "símbolo, activo, ativo" },
            { Adjusted, "cierre ajustado, fechamento ajustado" }, { Close, "cierre, fechamento" },
            { Price, "precio, preço" }, { Return, "retorno" }, { Open, "abertura" }, { High, "máximo, máxima" },
            { Low, "mínima" }, { Shares, "cantidad, quantidade" },
        },
        new("Turkish")
        {
            { Date, "tarih" }, { Close, "kapanış" }, { Price, "şimdi" }, { Open, "açılış" }, { High, "yüksek" },
            { Low, "düşük" }, { Detail, "hacim" },
        },
    ];
}
