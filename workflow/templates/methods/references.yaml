# The works that the templates may cite, with their BibTeX fields. The values are LaTeX.
# Each key starts with casecast-, so that it cannot be one of an author's own.

casecast-ansari2025:
  type: misc
  author: Ansari, Abdul Fatir and Shchur, Oleksandr and K{\"u}ken, Jaris and others
  title: "{Chronos-2}: From univariate to universal forecasting"
  howpublished: arXiv:2510.15821
  year: 2025

casecast-bosse2023:
  type: article
  author: Bosse, Nikos I. and Abbott, Sam and Cori, Anne and van Leeuwen, Edwin and Bracher, Johannes and Funk, Sebastian
  title: Scoring epidemiological forecasts on transformed scales
  journal: PLOS Computational Biology
  volume: 19
  number: 8
  pages: e1011393
  year: 2023
  doi: 10.1371/journal.pcbi.1011393

casecast-bracher2021:
  type: article
  author: Bracher, J. and Ray, E. L. and Gneiting, T. and Reich, N. G.
  title: Evaluating epidemic forecasts in an interval format
  journal: PLOS Computational Biology
  volume: 17
  number: 2
  pages: e1008618
  year: 2021
  doi: 10.1371/journal.pcbi.1008618

casecast-cleveland1990:
  type: article
  author: Cleveland, R. B. and Cleveland, W. S. and McRae, J. E. and Terpenning, I.
  title: "{STL}: A seasonal-trend decomposition procedure based on loess"
  journal: Journal of Official Statistics
  volume: 6
  pages: 3--73
  year: 1990

casecast-cori2013:
  type: article
  author: Cori, Anne and Ferguson, Neil M. and Fraser, Christophe and Cauchemez, Simon
  title: A new framework and software to estimate time-varying reproduction numbers during epidemics
  journal: American Journal of Epidemiology
  volume: 178
  number: 9
  pages: 1505--1512
  year: 2013
  doi: 10.1093/aje/kwt133

casecast-cramer2022:
  type: article
  author: Cramer, E. Y. and Ray, E. L. and Lopez, V. K. and others
  title: Evaluation of individual and ensemble probabilistic forecasts of {COVID-19} mortality in the {United States}
  journal: Proceedings of the National Academy of Sciences
  volume: 119
  number: 15
  pages: e2113561119
  year: 2022
  doi: 10.1073/pnas.2113561119

casecast-diebold1995:
  type: article
  author: Diebold, Francis X. and Mariano, Roberto S.
  title: Comparing predictive accuracy
  journal: Journal of Business \& Economic Statistics
  volume: 13
  number: 3
  pages: 253--263
  year: 1995
  doi: 10.1080/07350015.1995.10524599

casecast-dong2020:
  type: article
  author: Dong, Ensheng and Du, Hongru and Gardner, Lauren
  title: An interactive web-based dashboard to track {COVID-19} in real time
  journal: The Lancet Infectious Diseases
  volume: 20
  number: 5
  pages: 533--534
  year: 2020
  doi: 10.1016/S1473-3099(20)30120-1

casecast-farrington1996:
  type: article
  author: Farrington, C. P. and Andrews, N. J. and Beale, A. D. and Catchpole, M. A.
  title: A statistical algorithm for the early detection of outbreaks of infectious disease
  journal: Journal of the Royal Statistical Society, Series A
  volume: 159
  number: 3
  pages: 547--563
  year: 1996
  doi: 10.2307/2983331

casecast-ferguson2005:
  type: article
  author: Ferguson, N. M. and others
  title: Strategies for containing an emerging influenza pandemic in {Southeast Asia}
  journal: Nature
  volume: 437
  number: 7056
  pages: 209--214
  year: 2005

casecast-gibbons2021:
  type: misc
  author: Gibbons, Anthony
  title: Final Year Project
  howpublished: Trinity College Dublin, draft of 2 March
  year: 2021

casecast-grigorian2020:
  type: misc
  author: Grigorian, Alexander
  title: Mathematical riddles of {COVID-19}
  howpublished: \url{https://www.math.uni-bielefeld.de/~grigor/corv.pdf}
  year: 2020

casecast-groendyke2011:
  type: article
  author: Groendyke, C. and others
  title: "{Bayesian} inference for contact networks given epidemic data"
  journal: Scandinavian Journal of Statistics
  volume: 38
  number: 3
  pages: 600--616
  year: 2011

casecast-harvey1997:
  type: article
  author: Harvey, David and Leybourne, Stephen and Newbold, Paul
  title: Testing the equality of prediction mean squared errors
  journal: International Journal of Forecasting
  volume: 13
  number: 2
  pages: 281--291
  year: 1997
  doi: 10.1016/S0169-2070(96)00719-4

casecast-hyndman2008:
  type: article
  author: Hyndman, Rob J. and Khandakar, Yeasmin
  title: "Automatic time series forecasting: The forecast package for {R}"
  journal: Journal of Statistical Software
  volume: 27
  number: 3
  pages: 1--22
  year: 2008
  doi: 10.18637/jss.v027.i03

casecast-hyndman2018:
  type: book
  author: Hyndman, R. J. and Athanasopoulos, G.
  title: "Forecasting: Principles and Practice"
  edition: 2nd
  publisher: OTexts
  year: 2018

casecast-knight2020:
  type: article
  author: Knight, Jesse and Mishra, Sharmistha
  title: >-
    Estimating effective reproduction number using generation time versus serial interval, with application to
    {COVID-19} in the {Greater Toronto Area}, {Canada}
  journal: Infectious Disease Modelling
  volume: 5
  pages: 889--896
  year: 2020
  doi: 10.1016/j.idm.2020.10.009

casecast-kwiatkowski1992:
  type: article
  author: Kwiatkowski, D. and Phillips, P. C. B. and Schmidt, P. and Shin, Y.
  title: Testing the null hypothesis of stationarity against the alternative of a unit root
  journal: Journal of Econometrics
  volume: 54
  number: 1--3
  pages: 159--178
  year: 1992
  doi: 10.1016/0304-4076(92)90104-Y

casecast-lipsitch2003:
  type: article
  author: Lipsitch, M. and others
  title: Transmission dynamics and control of severe acute respiratory syndrome
  journal: Science
  volume: 300
  number: 5627
  pages: 1966--1970
  year: 2003

casecast-mack1993:
  type: article
  author: Mack, Thomas
  title: Distribution-free calculation of the standard error of chain ladder reserve estimates
  journal: ASTIN Bulletin
  volume: 23
  number: 2
  pages: 213--225
  year: 1993
  doi: 10.2143/AST.23.2.2005092

casecast-moelder2021:
  type: article
  author: M{\"o}lder, Felix and Jablonski, Kim Philipp and Letcher, Brice and others
  title: Sustainable data analysis with {Snakemake}
  journal: F1000Research
  volume: 10
  pages: 33
  year: 2021
  doi: 10.12688/f1000research.29032.2

casecast-noufaily2013:
  type: article
  author: Noufaily, A. and Enki, D. G. and Farrington, P. and Garthwaite, P. and Andrews, N. and Charlett, A.
  title: An improved algorithm for outbreak detection in multiple surveillance systems
  journal: Statistics in Medicine
  volume: 32
  number: 7
  pages: 1206--1222
  year: 2013
  doi: 10.1002/sim.5595

casecast-riedmiller1993:
  type: inproceedings
  author: Riedmiller, M. and Braun, H.
  title: "A direct adaptive method for faster backpropagation learning: The {RPROP} algorithm"
  booktitle: IEEE International Conference on Neural Networks
  pages: 586--591
  year: 1993
  doi: 10.1109/ICNN.1993.298623

casecast-schiavina2023:
  type: misc
  author: Schiavina, Marcello and Freire, Sergio and Carioli, Alessandra and MacManus, Kytt
  title: "{GHS-POP R2023A}: {GHS} population grid multitemporal (1975--2030)"
  howpublished: European Commission, Joint Research Centre
  year: 2023
  doi: 10.2905/2FF68A52-5B5B-4A22-8F40-C41DA8332CFE

casecast-storn1997:
  type: article
  author: Storn, R. and Price, K.
  title: "Differential evolution: A simple and efficient heuristic for global optimization over continuous spaces"
  journal: Journal of Global Optimization
  volume: 11
  number: 4
  pages: 341--359
  year: 1997
  doi: 10.1023/A:1008202821328

casecast-vega2013:
  type: article
  author: Vega, T. and Lozano, J. E. and Meerhoff, T. and others
  title: "Influenza surveillance in {Europe}: Establishing epidemic thresholds by the moving epidemic method"
  journal: Influenza and Other Respiratory Viruses
  volume: 7
  number: 4
  pages: 546--558
  year: 2013
  doi: 10.1111/j.1750-2659.2012.00422.x

casecast-vega2015:
  type: article
  author: Vega, T. and Lozano, J. E. and Meerhoff, T. and others
  title: "Influenza surveillance in {Europe}: Comparing intensity levels calculated using the moving epidemic method"
  journal: Influenza and Other Respiratory Viruses
  volume: 9
  number: 5
  pages: 234--246
  year: 2015
  doi: 10.1111/irv.12330

casecast-wallinga2007:
  type: article
  author: Wallinga, J. and Lipsitch, M.
  title: How generation intervals shape the relationship between growth rates and reproductive numbers
  journal: "Proceedings of the Royal Society B: Biological Sciences"
  volume: 274
  number: 1609
  pages: 599--604
  year: 2007
  doi: 10.1098/rspb.2006.3754

casecast-who2014:
  type: article
  author: "{WHO Ebola Response Team}"
  title: "{Ebola} virus disease in {West Africa}: The first 9 months of the epidemic and forward projections"
  journal: New England Journal of Medicine
  volume: 371
  number: 16
  pages: 1481--1495
  year: 2014
  doi: 10.1056/NEJMoa1411100

casecast-winters1960:
  type: article
  author: Winters, P. R.
  title: Forecasting sales by exponentially weighted moving averages
  journal: Management Science
  volume: 6
  pages: 324--342
  year: 1960
  doi: 10.1287/mnsc.6.3.324
