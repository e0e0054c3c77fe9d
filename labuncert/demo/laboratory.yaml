# The laboratory is made up. The figures of the budgets come from RI 03-07.13, the Eurachem/CITAC guide (QUAM),
# the Eurachem sampling guide and a paper on pH. Each names its source, and what is made up says so.
laboratory:
  name: Демонстрационная лаборатория (вымышленная)
  accreditation_number: DEMO-0000
  uncertainty_procedure: РИ 03-07.13
accounts:
  analyst: Аналитик (демо)
  manager: Менеджер по качеству (демо)
  auditor: Аудитор (демо)
misses_a_round: ДЕМО-10
examples:
  - budget: ri-6-2.yaml
    status: approved
    procedure:
      code: ДЕМО-01
      name: Отмеривание объема раствора мерной колбой
      standard: РИ 03-07.13, пример 6.2
      object: Водные растворы
      range: 250 см³
      area: Подготовка растворов
  - budget: quam-a1.yaml
    status: approved
    procedure:
      code: ДЕМО-02
      name: Приготовление градуировочного раствора кадмия
      standard: Руководство Eurachem/CITAC, пример A1
      object: Градуировочный раствор
      range: около 1000 мг/л
      area: Подготовка растворов
  - budget: quam-a2.yaml
    status: submitted
    procedure:
      code: ДЕМО-03
      name: Стандартизация раствора гидроксида натрия
      standard: Руководство Eurachem/CITAC, пример A2
      object: Раствор NaOH
      range: около 0,1 моль/л
      area: Титриметрия
  - budget: quam-a3.yaml
    status: draft
    procedure:
      code: ДЕМО-04
      name: Кислотно-основное титрование соляной кислоты
      standard: Руководство Eurachem/CITAC, пример A3
      object: Раствор HCl
      range: около 0,1 моль/л
      area: Титриметрия
  - budget: quam-a5.yaml
    status: approved
    procedure:
      code: ДЕМО-05
      name: Определение кадмия, выделяющегося из керамической посуды
      standard: Руководство Eurachem/CITAC, пример A5
      object: Керамическая посуда
      range: около 0,015 мг/дм²
      area: Атомная абсорбция
      empirical: true
  - budget: quam-a7.yaml
    status: approved
    procedure:
      code: ДЕМО-06
      name: Определение свинца в воде методом двойного изотопного разбавления
      standard: Руководство Eurachem/CITAC, пример A7; РИ 03-07.13, пример 6.3
      object: Вода
      range: около 0,05 мкмоль/г
      area: Масс-спектрометрия
  - budget: ph.yaml
    status: approved
    procedure:
      code: ДЕМО-07
      name: Измерение водородного показателя
      standard: Статья Ю. В. Грачевой о погрешности и неопределенности измерений pH
      object: Водные растворы
      range: от 0,6 до 9,18 ед. pH
      area: Потенциометрия
  - status: approved
    procedure:
      code: ДЕМО-08
      name: Определение фосфорорганических пестицидов в хлебе
      standard: Руководство Eurachem/CITAC, пример A4
      object: Хлеб
      range: от 0,01 до 2 мг/кг
      area: Газовая хроматография
    studies:
      - kind: duplicates
        title: Двукратные определения (QUAM, таблица A4.2)
        unit: мг/кг
        about: {conditions: intermediate, matrix: Разные продукты}
        relative: true
        pairs: [[1.3, 1.3], [1.3, 0.9], [0.57, 0.53], [0.16, 0.26], [0.65, 0.58], [0.04, 0.04], [0.08, 0.09],
          [0.02, 0.02], [0.01, 0.02], [0.02, 0.01], [0.03, 0.02], [0.04, 0.06], [0.07, 0.08], [0.01, 0.01],
          [0.06, 0.03]]
      - {kind: recovery, title: "Извлечение (QUAM, A4.4)", about: {matrix: Хлеб}, mean: 0.9, s: 0.28, n: 42}
      - kind: inhomogeneity
        title: Пестицид только на поверхности (QUAM, A4.6)
        portions: 15
        fraction: 0.63
        level_1: 1
        level_2: 0
    drafting:
      approach: recovery
      name: Массовая доля пестицида
      treatment: correct
      reason: Извлечение значимо меньше единицы, и методика предусматривает поправку.
      low: 0.01
      high: 2
  - budget: quam-a6.yaml
    status: approved
    procedure:
      code: ДЕМО-09
      name: Определение сырой клетчатки в кормах
      standard: Руководство Eurachem/CITAC, пример A6
      object: Корма
      range: от 2 до 12 %
      area: Гравиметрия
      empirical: true
    studies:
      - kind: collaborative
        title: Межлабораторное исследование, образец A (QUAM, таблицы A6.2 и A6.4)
        unit: "%"
        s_R: 0.29
        s_r: 0.198
        s_lab: 0.193
        n_lab: 5
      - kind: level
        title: Воспроизводимость на пяти уровнях (QUAM, таблица A6.2)
        unit: "%"
        about: {conditions: intermediate}
        points: [[2.3, 0.293], [12.1, 0.563], [5.4, 0.39], [3.4, 0.347], [10.1, 0.575]]
  - status: approved
    procedure:
      code: ДЕМО-10
      name: Фотометрическое определение нитратов в салате
      standard: Вымышленная методика
      object: Салат
      range: от 500 до 8000 мг/кг
      area: Фотометрия
      includes_sampling: true
    studies:
      - kind: sampling
        title: Нитраты в салате (руководство Eurachem по отбору проб, пример A1)
        unit: мг/кг
        estimate: robust
        targets: [[[3898, 4139], [4466, 4693]], [[3910, 3993], [4201, 4126]], [[5708, 5903], [4061, 3782]],
          [[5028, 4754], [5450, 5416]], [[4640, 4401], [4248, 4191]], [[5182, 5023], [4662, 4839]], [[3028,
          3224], [3023, 2901]], [[3966, 4283], [4131, 3788]]]
      - kind: calibration
        title: Три градуировки (вымышленные данные)
        unit: мг/дм³
        about: {notes: "Расчет по статье Нежиховского, Звягина и Чуновкиной."}
        calibrations:
          - [[0.5, 0.052], [1, 0.098], [2, 0.205], [4, 0.396], [8, 0.815], [16, 1.571]]
          - [[0.5, 0.049], [1, 0.103], [2, 0.197], [4, 0.405], [8, 0.791], [16, 1.612]]
          - [[0.5, 0.051], [1, 0.099], [2, 0.203], [4, 0.394], [8, 0.806], [16, 1.588]]
        weights: 1/x^2
        approach: combined
        u_x_relative: 0.008
        u_y_relative: 0.02
        max_deviation: 0.05
        at: 3
    made_up_year: true
    drafting:
      approach: nordtest
      name: Массовая доля нитратов
      value: 4400
      low: 500
      high: 8000
  - budget: dilution.template
    status: approved
    procedure:
      code: ДЕМО-11
      name: Разбавление градуировочного раствора кадмия
      standard: Вымышленная методика
      object: Рабочий раствор
      range: около 20 мг/л
      area: Подготовка растворов
